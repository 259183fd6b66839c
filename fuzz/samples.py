"""Seeds for the fuzzer: the pages of the demo web, and the samples that stand in the tests."""

import ast
import json
import re
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parent.parent
DEMO_WEB = ROOT / "expose/cli/demo_web"
WORK = ROOT / "build/fuzz"
CONTEXT_URL = "http://c.test/"

_SCRIPT = re.compile(r'ld\+json">(.*?)</script>', re.DOTALL)


def seeds(tests: str, sign: str) -> set[bytes]:
    """The samples that match `sign`, from the demo web and from the tests that a glob names."""
    pages = [path.read_text() for path in DEMO_WEB.rglob("*.html")]
    texts = [*pages, *(block for page in pages for block in _SCRIPT.findall(page))]
    samples = [text.encode() for text in texts]
    for path in (ROOT / "tests").glob(tests):
        samples += _literals(path)
    return {sample for sample in samples if re.search(sign.encode(), sample)}


def _literals(path: Path) -> Iterator[bytes]:
    for node in ast.walk(ast.parse(path.read_text())):
        match node:
            case ast.Constant(bytes(data)):
                yield data
            case ast.Constant(str(text)):
                yield text.encode(errors="replace")
            case ast.JoinedStr(parts):
                texts = (part.value if isinstance(part, ast.Constant) else "x" for part in parts)
                yield "".join(map(str, texts)).encode(errors="replace")
            case ast.Dict():
                yield json.dumps(_value(node)).encode()


def _value(node: ast.expr | None) -> object:
    """The JSON that an expression spells, with a URL for each part that a test computes."""
    match node:
        case ast.Dict(keys, values):
            return {str(_value(k)): _value(v) for k, v in zip(keys, values, strict=True)}
        case ast.List(members):
            return list(map(_value, members))
        case ast.Constant(str() | int() | float() | None as value):
            return value
    return CONTEXT_URL
