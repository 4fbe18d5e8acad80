from handlers.demo import make_demo
from handlers.rehearsal import run_until


def test_the_demos_phone_mails_the_sample_and_a_file_of_ones_own(tmp_path):
    server, listener = make_demo(tmp_path, 0)
    listener.close()
    client = server.app.test_client()

    def mail(data):
        assert client.post("/demo/mail?name=x", data=data, content_type="application/octet-stream").json == {}
        run_until(server.bot, server.channels, 0, lambda at: None)
        lines = client.get("/demo/screens").json["screens"]["p1"]
        return [line for line in lines if line["channel"] == "email"][-1]

    answer = mail(client.get("/demo/mail/made-up-week.csv").data)
    assert "new readings saved" in answer["text"]
    assert client.get(answer["chart"]).data.startswith(b"\x89PNG")
    assert "cannot read a photo or a PDF" in mail(b"%PDF-1.4\n\0")["text"]
    assert client.post("/demo/mail", data="x", content_type="text/plain").status_code == 415
