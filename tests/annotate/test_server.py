import httpx
import pytest

from expose.model.errors import UsageError
from expose.web.annotator.app import annotating
from tests.annotate.samples import MODERN, entry


@pytest.fixture(scope="module")
def served(opened):
    draft = opened(MODERN)
    with (
        annotating(draft, "127.0.0.1:0") as url,
        httpx.Client(base_url=url, trust_env=False, verify=False) as client,
    ):
        yield draft, client


def test_it_listens_on_loopback_only(opened):
    with pytest.raises(UsageError, match="loopback"), annotating(opened(MODERN), "a.test:0"):
        pass


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://b.test"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Host": "b.test", "Origin": "http://b.test"},
    ],
)
def test_it_takes_no_request_from_another_origin(served, headers):
    draft, client = served
    fields = {"revision": draft.revision, "claim": 0}
    assert client.get("", headers=headers).status_code in (400, 403)
    assert client.post("remove-claim", json=fields, headers=headers).status_code in (400, 403)
    assert not draft.is_changed


def test_nothing_is_served_but_under_the_secret_path_and_never_the_file(served):
    _, client = served
    assert client.get("").status_code == 200
    for path in ("/", "/guess/", "/page.html"):
        assert client.get(client.base_url.copy_with(path=path)).status_code == 403
    assert client.get("static/page.html").status_code == 404


@pytest.mark.parametrize(
    ("action", "fields"),
    [
        ("remove-claim", {"claim": 99}),
        ("remove-instance", {"instance": -1}),
        ("put-instance", {"key": "two words"}),
        ("put-claim", {"instance": 0, "ontology": "people@1", "element": "relation:age"}),
        ("check", {"instance": 0, "ontology": "none", "element": "relation:age"}),
        ("put-ontology", {"id": "a b", "version": "1"}),
        ("undo", {}),
    ],
)
def test_a_bad_request_gets_its_cause(served, action, fields):
    draft, client = served
    response = client.post(action, json={"revision": draft.revision, **fields})
    assert (response.status_code, list(response.json())) == (400, ["error"])
    assert not draft.is_changed


def test_a_stale_tab_is_brought_up_to_date_and_edits_nothing(served):
    draft, client = served
    response = client.post("remove-claim", json={"revision": draft.revision - 1, "claim": 0})
    assert response.status_code == 409
    assert f'data-revision="{draft.revision}"' in response.json()["workspace"]
    assert entry(draft, "Person")
