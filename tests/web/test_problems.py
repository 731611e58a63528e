"""Errors, headers and limits that hold for the whole site."""

import pytest
from fastapi import Request
from fastapi.testclient import TestClient

from registry import errors
from tests.web.conftest import HTML


def failing(app, error):
    @app.get("/failing")
    def fail():
        raise error

    return TestClient(app, raise_server_exceptions=False)


def test_a_refusal_is_problem_details_for_a_program_and_a_page_for_a_browser(app):
    client = failing(app, errors.AmbiguousError("<b>7</b> could be two marks.", ("a:7", "b:7")))
    answer = client.get("/failing")
    assert (answer.status_code, answer.headers["content-type"]) == (400, "application/problem+json")
    assert answer.json()["candidates"] == ["a:7", "b:7"]
    assert "&lt;b&gt;7&lt;/b&gt; could be two marks." in client.get("/failing", headers=HTML).text


@pytest.mark.parametrize(
    ("error", "status"), [(errors.StoreError("postgresql://inner"), 503), (KeyError("inner"), 500)]
)
def test_a_failure_tells_nothing_of_the_server(app, error, status):
    client = failing(app, error)
    for answer in client.get("/failing"), client.get("/failing", headers=HTML):
        assert answer.status_code == status
        assert "inner" not in answer.text
        assert "default-src 'none'" in answer.headers["content-security-policy"]


def test_every_answer_has_a_strict_content_policy(client):
    for path in "/", "/nowhere", "/static/site.css", "/health":
        headers = client.get(path, headers=HTML).headers
        assert "script-src 'self';" in headers["content-security-policy"]
        assert "unsafe" not in headers["content-security-policy"]
        assert headers["x-content-type-options"] == "nosniff"
    assert client.head("/health").status_code == 200


def test_a_body_is_limited_whether_or_not_it_declares_its_length(app, client):
    @app.post("/echo")
    async def echo(request: Request):
        return len(await request.body())

    assert client.post("/echo", content=b"x" * 2_000_000).json() == 2_000_000
    assert client.post("/echo", content=b"x" * 2_000_001).status_code == 413
    assert client.post("/echo", content=iter([b"x" * 1_500_000] * 2)).status_code == 413
