"""`expose mcp`, through the protocol's own client."""

import json
import sys

import pytest

from tests.support import command
from tests.support.stored import store
from tests.web.sites import said

SHOPS = [f"http://shop.test/{number}" for number in range(40)]
ENDLESS = ", ".join(f"schema.name(?p{n}, ?n{n})" for n in range(8))


def stock(location):
    claims = [said(url, "Product", url) for url in SHOPS]
    store(location, claims + [said(url, "name", url, f"Théière {url[17:]}") for url in SHOPS])


@pytest.mark.slow
async def test_an_assistant_reads_within_the_servers_limits(lite, tmp_path):
    from mcp import Client, StdioServerParameters  # slow to load, and one worker needs it

    stock(lite.location)
    config = lite.set(server={"max_rows": 30, "timeout": "3s"}).write_config(tmp_path)
    args = ["-m", "expose", "mcp", "--config", str(config)]
    async with Client(StdioServerParameters(command=sys.executable, args=args)) as client:

        async def call(tool, **arguments):
            result = await client.call_tool(tool, arguments)
            text = result.content[0].text
            assert result.is_error or json.loads(text) == result.structured_content
            return text if result.is_error else result.structured_content

        tools = {tool.name: tool for tool in (await client.list_tools()).tools}
        assert list(tools) == ["search", "records", "text", "changes", "query", "proof"]
        assert all(tool.annotations.read_only_hint for tool in tools.values())
        assert tools["query"].input_schema["required"] == ["text"]

        (found,) = (await call("search", text="theiere 7"))["rows"]
        assert (found["id"], found["label"]) == (SHOPS[7], "Théière 7")
        assert (await call("records"))["rows"] == [{"category": "schema.Product", "records": 40}]
        some = await call("records", category="schema.Product", fields=["name"], trust=[SHOPS[7]])
        assert some["rows"] == [{"name": "Théière 7"}]
        added = await call("changes", category="schema.Product", after=7, limit=1)
        assert [(row["cursor"], row["name"]) for row in added["rows"]] == [(8, "Théière 7")]
        text = f"schema.name(<{found['id']}>, ?name)"
        assert (await call("query", text=text, as_of=None))["rows"] == some["rows"]
        (proven,) = (await call("proof", text=text))["rows"]
        assert SHOPS[7] in json.dumps(proven["proof"])

        for limit, count in ((None, 20), (1000, 30)):
            many = await call("search", text="theiere", limit=limit)
            assert (len(many["rows"]), many["truncated"]) == (count, True)
        assert "stopped after 3 s" in await call("query", text=ENDLESS, select=["count(*)"])

        assert "^" in await call("query", text="schema.name(?x")
        assert "text: field required" in await call("search")
        assert "no tool" in await call("forget")
        assert 'no argument "fetch"' in await call("query", text=text, fetch=1)
        file = tmp_path / "out.csv"
        assert "no argument" in await call("records", category="schema.Product", output=str(file))
        assert not file.exists()

        store(lite.location, silent=[SHOPS[7]])
        assert "no text has" in (await call("search", text="theiere 7"))["notes"][0]


def test_a_missing_repository_is_told_at_once(tmp_path):
    done = command.expose("mcp", "--repo", tmp_path / "none.db", status=1, input="")
    assert "there is no repository" in done.stderr and not done.stdout
