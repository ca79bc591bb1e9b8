"""A loopback server that answers as VirES, TU Delft, CCMC's repository and the index publishers are known to."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pandas as pd

COLUMNS = [
    "Timestamp",
    "Latitude_GD",
    "Longitude_GD",
    "Height_GD",
    "local_solar_time",
    "density",
    "density_orbitmean",
    "validity_flag",
]
# Replies that lose their later rows, and how each then ends.
ROW_CUTS = ("rows, closed", "rows, chunked", "rows, with their length", "no rows, closed")


def _refusal(status, code):
    return status, json.dumps({"HAPI": "3.0", "status": {"code": code, "message": "Bad request"}}).encode()


class Archives(ThreadingHTTPServer):
    """`faults` maps part of an address to what goes wrong with the next requests for it, in turn."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.files, self.datasets, self.faults, self.requests = {}, {}, {}, []
        self.longest_days, self.delay = 50, 0.0
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def asked(self, part):
        return sum(part in request for request in self.requests)

    def answer(self, path, query):
        if path.startswith("/vires/"):
            return self._hapi(path, query)
        if path in self.files:
            return 200, self.files[path]
        names = [name.removeprefix(path) for name in self.files if path.endswith("/") and name.startswith(path)]
        links = "".join(f'<tr><td><a href="{name}">{name}</a></td></tr>\n' for name in names)
        return (200, f"<html><h1>Index of {path}</h1>{links}</html>".encode()) if names else (404, b"404: Not Found")

    def _hapi(self, path, query):
        if set(query) - {"dataset", "start", "stop", "parameters", "format", "include"}:
            return _refusal(400, 1401)
        if query.get("dataset") not in self.datasets:
            return _refusal(404, 1406)
        table = self.datasets[query["dataset"]]
        first, last = table["time"].iloc[[0, -1]]
        info = {"HAPI": "3.0", "x_dataset": query["dataset"], "x_maxTimeSelection": f"P{self.longest_days}D"}
        info |= {"startDate": f"{first:%FT%TZ}", "stopDate": f"{last:%FT%TZ}"}
        info["parameters"] = [
            {"name": name, "units": {"Height_GD": "m", "density": "kg/m3"}.get(name), "fill": None} for name in COLUMNS
        ]
        if path.endswith("/info"):
            return 200, json.dumps(info).encode()
        start, stop = (pd.Timestamp(query[key]).tz_localize(None) for key in ("start", "stop"))
        for wrong, code in (
            (start >= stop, 1404),
            (start < first or stop > last, 1405),
            (stop - start > pd.Timedelta(days=self.longest_days), 1408),
        ):
            if wrong:
                return _refusal(400, code)
        lines = [f"#{line}" for line in json.dumps(info, indent=2).splitlines()] * (query.get("include") == "header")
        for row in table[(table["time"] >= start) & (table["time"] < stop)].itertuples():
            lines.append(
                f"{row.time:%FT%T}.000Z,{row.latitude},{row.longitude},{row.altitude * 1000},12.0,"
                f"{row.density},9.99e+32,{getattr(row, 'flag', 0)}"
            )
        return 200, "".join(f"{line}\r\n" for line in lines).encode()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        server.requests.append(self.path)
        time.sleep(server.delay)
        status, body = server.answer(address.path, dict(parse_qsl(address.query)))
        fault = next((faults.pop(0) for part, faults in server.faults.items() if part in self.path and faults), None)
        headers = {"Content-Length": len(body)}
        if fault == "cut":
            body = body[: len(body) // 2]
        elif fault == "cut silently":
            body, headers = body[: len(body) // 2], {}
        elif fault in ROW_CUTS:
            lines = body.splitlines(keepends=True)
            comments = sum(line.startswith(b"#") for line in lines)
            body = b"".join(lines[: comments if fault == "no rows, closed" else (comments + len(lines)) // 2])
            headers = {"Content-Length": len(body)} if fault == "rows, with their length" else {}
            if fault == "rows, chunked":
                body, headers = b"%x\r\n%s\r\n0\r\n\r\n" % (len(body), body), {"Transfer-Encoding": "chunked"}
        elif fault == "no length":
            headers = {}
        elif fault == "error at the end":
            body, headers = body + b'{"status": {"code": 1500}}\r\n', {}
        elif fault == "html":
            body, headers = b"<!DOCTYPE html><html>Please log in</html>", {}
        elif fault == "stall":
            time.sleep(1)
            return
        elif fault:
            status, headers = fault if isinstance(fault, tuple) else (fault, {})
            body = b"<html><body>You were told to wait.</body></html>"
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass
