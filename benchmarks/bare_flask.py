"""What the webhook is measured against: Flask on the same server, with one durable insert a request."""

import sqlite3
import sys
import threading

from flask import Flask, Response, request
from waitress import serve


def main(path, port):
    app, lock = Flask("bare"), threading.Lock()
    db = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
    db.execute("PRAGMA journal_mode = WAL")
    db.execute("PRAGMA synchronous = FULL")
    db.execute("CREATE TABLE texts (sid TEXT, sender TEXT, body TEXT)")

    @app.post("/twilio/sms")
    def text():
        row = request.form["MessageSid"], request.form["From"], request.form["Body"]
        with lock:
            db.execute("INSERT INTO texts VALUES (?, ?, ?)", row)
        return Response("<Response/>", mimetype="text/xml")

    serve(app, host="127.0.0.1", port=int(port), threads=8, asyncore_use_poll=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
