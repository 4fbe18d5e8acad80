"""Signed texts, posted as cheaply as can be so that the clients leave the processor to the server."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

from tests.support.crowd import phone
from tests.support.twilio import signed, text_form

CLIENTS = 8


def text(public_url, number, body=None):
    form = text_form(phone(number), body or f"{112 + number % 20} {66 + number % 12} {60 + number % 25}")
    headers = signed(public_url + "/twilio/sms", form) | {
        "Host": "127.0.0.1",
        "Content-Type": "application/x-www-form-urlencoded",
        "Content-Length": len(urlencode(form)),
    }
    head = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    return f"POST /twilio/sms HTTP/1.1\r\n{head}\r\n{urlencode(form)}".encode()


def post(port, texts):
    """One after another on one connection. Gives how long each took."""
    waits = []
    with socket.create_connection(("127.0.0.1", port)) as line:
        for request in texts:
            began, answer = time.perf_counter(), b""
            line.sendall(request)
            while not answer.endswith(b"<Response/>"):
                answer += (piece := line.recv(4096))
                assert piece and b"HTTP/1.1 200".startswith(answer[:12]), answer
            waits.append(time.perf_counter() - began)
    return waits


def rate(port, texts):
    began = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as clients:
        list(clients.map(lambda n: post(port, texts[n::CLIENTS]), range(CLIENTS)))
    return len(texts) / (time.perf_counter() - began)
