"""The set-up link, and accounts kept on the site."""

import re

import pytest
from fastapi.testclient import TestClient

from registry.service.accounts import account_of
from registry.web import create_app
from tests.web.conftest import HTML, NAME, PASSWORD, PHONE, fits, follow, sign_in, words

TWICE = {"password": PASSWORD, "again": PASSWORD}


@pytest.fixture
def app(registry):
    return create_app(registry, setup_key="only-the-console-saw-this")


def test_only_the_link_claims_the_site_and_only_once(app, client, registry):
    claim = TWICE | {"name": NAME, "key": "only-the-console-saw-this"}
    for key in ("", "guessed"):
        assert client.post("/setup", data=claim | {"key": key}).status_code == 404
    assert TestClient(create_app(registry)).post("/setup", data=claim | {"key": ""}).status_code == 404
    assert "differ" in words(client.post("/setup", data=claim | {"again": "another"}, headers=HTML))
    assert registry.staff.accounts() == []

    assert f"Sign out {NAME}" in words(client.post("/setup", data=claim, headers=HTML))
    assert [(account.name, account.role) for account in registry.staff.accounts()] == [
        (NAME, "administrator")
    ]
    registry.staff.remove(NAME)
    assert client.post("/setup", data=claim).status_code == 404


def test_an_administrator_keeps_the_accounts_but_cannot_lock_the_office_out(client, account, registry):
    key = sign_in(client)

    def post(action, name="Crew 2", **fields):
        return client.post(
            "/staff/accounts", data=key | {"action": action, "account": name} | fields, headers=HTML
        )

    assert post("add", role="field crew", **TWICE).is_success
    token = re.search(r"mon_[\w-]+", post("token", label="tablet").text)[0]
    assert account_of(registry.staff, token, token=True).role == "field crew"
    post("role", role="editor")
    assert account_of(registry.staff, token, token=True).role == "editor"
    post("revoke", label="tablet")
    assert registry.staff.holder(token, token=True) is None
    assert (post("role", NAME.upper(), role="editor").status_code, post("remove", NAME).status_code) == (
        400,
        400,
    )
    post("remove")
    assert [(account.name, account.role) for account in registry.staff.accounts()] == [
        (NAME, "administrator")
    ]


def test_a_new_password_needs_the_present_one(client, account, registry):
    new = sign_in(client) | {"password": "iron rod in a box", "again": "iron rod in a box"}
    assert "do not match" in words(client.post("/staff/me", data=new | {"present": "a guess"}, headers=HTML))
    assert "is changed" in words(client.post("/staff/me", data=new | {"present": PASSWORD}, headers=HTML))
    assert registry.staff.sign_in(NAME, "iron rod in a box", address="test")


def test_from_the_link_to_a_second_account_on_a_phone(browse, registry):
    with browse(PHONE) as page:
        page.goto("/setup?key=only-the-console-saw-this")
        for name, button in ((NAME, "Make the account"), ("Crew 2", "Add the account")):
            fits(page)
            page.get_by_label("Name").fill(name)
            page.locator("[name=password]").fill(PASSWORD)
            page.get_by_label("The same again").fill(PASSWORD)
            follow(page.get_by_role("button", name=button))
            follow(page.get_by_role("link", name="Accounts", exact=True))
    assert [account.role for account in registry.staff.accounts()] == ["administrator", "field crew"]
