"""The explorer's guards and limits, each on a server that the test starts."""
import concurrent.futures
import http.client
import json
import pathlib
import time
import urllib.parse

import numpy as np
import pytest
from browser import explorer

DECAY = '''[model]
equations = "dx/dt = -k * x"
[parameters]
k = 1
[initial]
x = 1
[solve]
until = 1
[outputs]
end = "final(x)"
'''
ENDLESS = ["solve.method=rk4", "solve.step=1e-12", "solve.max_steps=1e14"]


class Client:
    def __init__(self, address):
        self.url = urllib.parse.urlsplit(address)

    def send(self, method, path, body=None, **headers):
        connection = http.client.HTTPConnection(self.url.netloc, timeout=60)
        connection.request(method, path if path.startswith("/") else self.url.path + path, body,
                           {name.replace("_", "-"): value for name, value in headers.items()})
        return connection

    def status(self, *arguments, **headers):
        return self.send(*arguments, **headers).getresponse().status

    def post(self, operation, **fields):
        request = {"tab": "a", "lane": "map", "serial": 1, "text": DECAY, "settings": [], **fields}
        return self.send("POST", operation, json.dumps(request).encode())

    def ask(self, operation, **fields):
        response = self.post(operation, **fields).getresponse()
        head, _, values = response.read().partition(b"\n")
        return response.status, json.loads(head), np.frombuffer(values)

    def assert_works(self):
        status, _, values = self.ask("run", tab="another")
        assert status == 200 and values[0] == pytest.approx(np.exp(-1), rel=1e-5)


@pytest.fixture
def client(episweep):
    (episweep.folder / "own").mkdir()
    with explorer(episweep.path, episweep.folder, episweep.write(DECAY, "own/s.toml")) as address:
        yield Client(address)


def test_it_listens_on_loopback_under_a_fresh_token(client, episweep):
    listeners = [line.split()[1] for table in pathlib.Path("/proc/net").glob("tcp*")
                 for line in table.read_text().splitlines() if line.split()[3] == "0A"]
    port = f":{client.url.port:04X}"
    assert [each for each in listeners if each.endswith(port)] == ["0100007F" + port]
    with explorer(episweep.path, episweep.folder) as address:
        assert Client(address).url.path != client.url.path and len(client.url.path) == 34
        assert client.status("GET", Client(address).url.path) == 403
    assert "cannot listen" in episweep("explore", "--port", client.url.port, status=2).stderr


def test_only_its_own_page_is_answered(client):
    page = client.send("GET", "").getresponse()
    assert page.status == 200 and "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert client.status("GET", "", Host="localhost:9000", Origin="http://localhost:9000") == 200
    for path in ("/", "/main.js", client.url.path[:-2] + "/"):
        assert client.status("GET", path) == 403
    for host in ("site.example", "localhost.site.example", "localhost:80@site.example", ""):
        assert client.status("GET", "", Host=host) == 403
    for origin in ("http://site.example", "null", "http://127.0.0.1:1"):
        assert client.status("POST", "start", Origin=origin) == 403
    for name in ("../own/s.toml", "s.toml"):
        assert client.status("GET", name) == 404


def test_a_study_reads_only_its_own_folder(client, episweep):
    def table(name):
        return DECAY + f'[tables]\nlevel = {{ file = "{name}", x = "a", y = "b" }}\n'

    for name in ("own/inside.csv", "outside.csv"):
        episweep.write("a,b\n0,1\n1,24680\n", name)
    episweep.write(DECAY + "# 24680", "outside.toml")
    (episweep.folder / "own/link.csv").symlink_to("../outside.csv")
    assert "24680" in client.ask("read", text=table("inside.csv"))[1]["text"]

    outside = str(episweep.folder / "outside.csv")
    for request in ({"text": table("../outside.csv")}, {"text": table(outside)},
                    {"text": table("link.csv")}, {"text": 'extends = "../outside.toml"'},
                    {"text": table("inside.csv"), "settings": [f"tables.level.file={outside}"]}):
        status, head, _ = client.ask("read", **request)
        assert status == 422 and "not a file in the study's folder" in head["error"]["text"]

    with explorer(episweep.path, episweep.folder, "sir") as address:
        for name in ("outside.csv", outside):
            status, head, _ = Client(address).ask("read", text=table(name))
            assert status == 422 and "folder" in head["error"]["text"]


def test_requests_are_bounded(client):
    assert client.status("POST", "run", Content_Length=str(9 << 20)) == 413
    assert client.status("POST", "run", Content_Length="9" * 30) == 413
    assert client.status("POST", "run", Transfer_Encoding="chunked") == 411
    assert client.status("POST", "run", Content_Encoding="gzip") == 411
    assert client.status("PUT", "run") == 405
    for operation in ("run", "save"):
        status, head, _ = client.ask(operation, settings=["sweep.k={from=0, to=1, count=2e6}"])
        assert status == 422 and "episweep run" in head["error"]["cure"]


def test_bad_requests_and_closed_tabs_leave_it_running(client):
    for body in (b"{", b"[]", b'{"tab": 1}', b"[" * 100_000):
        assert client.status("POST", "run", body) == 400
    status, head, _ = client.ask("check", text=DECAY.replace("-k *", "-q *"))
    assert (status, head["error"]["line"], head["error"]["column"]) == (422, 2, 23)
    assert client.ask("slice")[0] == client.ask("unheard")[0] == 404
    client.post("run", settings=["sweep.k={from=0, to=1, count=3e5}"]).close()
    client.assert_works()


@pytest.mark.parametrize("operation, lane", [("run", "map"), ("cancel", "")])
def test_a_newer_request_cancels_the_one_it_replaces(client, operation, lane):
    with concurrent.futures.ThreadPoolExecutor() as pool:
        older = pool.submit(client.ask, "run", serial=5, settings=ENDLESS)
        deadline = time.monotonic() + 30
        try:
            # One that was overtaken on its way is turned down, which shows that the first is on.
            while client.ask("run", serial=4)[0] != 409:
                assert time.monotonic() < deadline
            client.assert_works()
            assert client.ask("run", lane="curves", serial=6)[0] == 200
            assert not older.done()
        finally:
            assert client.ask(operation, lane=lane, serial=7)[0] == 200
        assert older.result()[0] == 409


def test_requests_do_not_pile_up(client):
    with concurrent.futures.ThreadPoolExecutor(17) as pool:
        asked = [pool.submit(client.ask, "run", lane=str(lane), settings=ENDLESS)
                 for lane in range(17)]
        concurrent.futures.wait(asked, 30, concurrent.futures.FIRST_COMPLETED)
        client.ask("cancel", lane="", serial=2)
    assert sorted(each.result()[0] for each in asked) == [409] * 16 + [503]
    client.assert_works()


def test_it_stops_when_asked_in_the_middle_of_work(episweep):
    with explorer(episweep.path, episweep.folder) as address:
        client = Client(address)
        running = client.post("run", serial=2, settings=ENDLESS)
        while client.ask("run")[0] != 409:
            pass
    running.close()


def test_a_slice_lies_within_its_dataset(episweep):
    truth = episweep.run(DECAY, "--set", "sweep.k={from=0, to=1, count=9}")
    with explorer(episweep.path, episweep.folder, "result.h5") as address:
        def read(*stretches):
            return Client(address).ask("slice", name="end", stretches=[
                dict(zip(("first", "step", "count"), each)) for each in stretches])

        np.testing.assert_array_equal(read((2, 3, 3))[2], truth["end"][2::3])
        for stretches in ([(2, 3, 4)], [(9, 1, 1)], [(0, 0, 2)], [(-1, 1, 1)], [(0, 2**63, 3)], []):
            assert read(*stretches)[0] == 422


def test_what_cannot_be_explored_is_refused(episweep):
    assert "did you mean `sirs`" in episweep("explore", "sirss", status=2).stderr
    episweep("run", "sirs", "--shard", "1/2", "-o", "part.h5")
    assert "episweep merge" in episweep("explore", "part.h5", status=2).stderr
