"""A user at a real server, without a browser."""

import http.cookiejar
import urllib.error
import urllib.parse
import urllib.request
import uuid
from html.parser import HTMLParser
from typing import NamedTuple


class Page(NamedTuple):
    status: int
    url: str
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    def fields(self):
        """What its forms would send if nothing were typed."""
        reader = _FieldReader()
        reader.feed(self.text)
        return reader.fields


class _FieldReader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.fields, self._select = {}, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        unticked = attrs.get("type") in ("checkbox", "radio") and "checked" not in attrs
        if tag == "input" and "name" in attrs and not unticked:
            self.fields[attrs["name"]] = attrs.get("value") or ""
        elif tag == "select":
            self._select = attrs.get("name")
        elif tag == "option" and self._select and ("selected" in attrs or self._select not in self.fields):
            self.fields[self._select] = attrs.get("value") or ""

    def handle_endtag(self, tag):
        if tag == "select":
            self._select = None


class Visitor:
    def __init__(self, url, username, password):
        self._url, self._cookies = url, http.cookiejar.CookieJar()
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(self._cookies)
        )
        self.get("/login/")
        page = self.post("/login/", {"username": username, "password": password})
        assert (page.status, "/login/" in page.url) == (200, False), page.text

    def get(self, path, body=None, **headers):
        request = urllib.request.Request(urllib.parse.urljoin(self._url, path), body, headers)
        try:
            answer = self._opener.open(request, timeout=120)
        except urllib.error.HTTPError as refusal:
            answer = refusal
        with answer:
            return Page(answer.status, answer.url, answer.read())

    def post(self, path, fields, **files):
        token = next(cookie.value for cookie in self._cookies if cookie.name == "csrftoken")
        fields = fields | {"csrfmiddlewaretoken": token}
        parts = [(f'name="{name}"', str(value).encode()) for name, value in fields.items()]
        parts += [
            (f'name="{name}"; filename="{file.name}"', file.read_bytes()) for name, file in files.items()
        ]
        boundary = uuid.uuid4().hex
        body = b"".join(
            f"--{boundary}\r\nContent-Disposition: form-data; {names}\r\n\r\n".encode() + content + b"\r\n"
            for names, content in parts
        )
        headers = {"Content-Type": f"multipart/form-data; boundary={boundary}"}
        return self.get(path, body + f"--{boundary}--\r\n".encode(), **headers)
