"""Describe what programs can rely on: commands, routes and Python names.

Each has a list of what it `offers`, which may only grow, and of what it `requires`, which may only
shrink. Nothing private is imported by name, so this reads the release and today's code alike.
"""

import copy
import dataclasses
import enum
import importlib
import inspect
import pkgutil
import re
import tomllib
import typing
from pathlib import Path

import fastapi
import typer
from fastapi.openapi.utils import get_openapi

import expose
import expose.shoe

ROOT = Path(__file__).parents[2]


# What the code of a release has, but its user docs do not show. Those docs take in `--help` and
# /openapi.json. A line that has one of the words is private. With no words, the whole entry is.
_PRIVATE = {
    "GET /check": ["merge"],
    "GET /crawl": ["code"],
    "GET /draw": ["at", "do", "pick", "to", "value"],
    "GET /instance": ["category", "source"],
    "GET /records/filter": [],
    "GET /sites": ["name", "page"],
    "expose.Summary": ["held"],
    "expose.shoe.parse": ["has url", "has uses"],
    "expose.shoe.write": ["what"],
}


def documented(described):
    def is_private(name, line):
        return any(f" {words} " in f" {line} " for words in _PRIVATE.get(name, ()))

    return {
        name: parts | {"offers": [line for line in parts["offers"] if not is_private(name, line)]}
        for name, parts in described.items()
        if _PRIVATE.get(name) != []
    }


def describe():
    parts = [*_commands(), *_routes(), *_python(expose), *_python(expose.shoe)]
    return {
        name: {"offers": sorted(set(offers)), "requires": sorted(requires)}
        for name, offers, requires in sorted(parts)
    }


def breaks(released, today):
    """What a program that was written against `released` would miss in `today`."""
    found = [f"{name} is gone" for name in released if name not in today]
    for name in released.keys() & today.keys():
        old, new = released[name], today[name]
        found += [f"{name} lost: {each}" for each in old["offers"] if each not in new["offers"]]
        found += [f"{name} needs: {one}" for one in new["requires"] if one not in old["requires"]]
    return sorted(found)


def every_setting():
    """The sample config, with all its defaults and examples switched on."""
    text = (ROOT / "crawler_config.toml").read_text("utf-8")
    return tomllib.loads(re.sub(r"(?m)^# (?=[\w.]+ = |\[\S+\](?:$|  ))", "", text))


def _instances(kind):
    for found in pkgutil.walk_packages(expose.__path__, "expose."):
        if not found.name.endswith("__main__"):
            values = vars(importlib.import_module(found.name)).values()
            yield from (value for value in values if isinstance(value, kind))


def _commands():
    app = next(app for app in _instances(typer.Typer) if app.info.name == "expose")
    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        offers, requires = [], []
        declared = inspect.signature(command.callback).parameters
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        for each in command.params:
            is_argument = each in arguments
            flags = [*each.opts, *each.secondary_opts]
            labels = [f"argument {arguments.index(each) + 1}"] if is_argument else flags
            traits = [f"can be {choice}" for choice in _choices(declared[each.name].annotation)]
            traits += ["stands alone" if getattr(each, "is_flag", False) else "takes a value"]
            traits += ["can be repeated"] * (each.multiple or each.nargs == -1)
            traits += [f"is {each.default} by default"] * (each.default not in (None, False))
            offers += [f"{label} {trait}" for label in labels for trait in traits]
            requires += labels[:1] * each.required
        yield f"expose {name}".strip(), offers, requires


def _choices(hint):
    if isinstance(hint, enum.EnumType):
        yield from (member.value for member in hint)
    elif typing.get_origin(hint) is typing.Literal:
        yield from typing.get_args(hint)
    else:  # The choices may be inside a union, a list or `Annotated`.
        for inner in typing.get_args(hint):
            yield from _choices(inner)


def _routes():
    routes = [copy.copy(r) for router in _instances(fastapi.APIRouter) for r in router.routes]
    routes = list({(route.path, *sorted(route.methods)): route for route in routes}.values())
    for route in routes:
        route.include_in_schema = True  # the pages are promised too
    for path, methods in get_openapi(title="-", version="-", routes=routes)["paths"].items():
        for method, operation in methods.items():
            parameters = operation.get("parameters", [])
            offers = [f"{p['name']} {trait}" for p in parameters for trait in _traits(p["schema"])]
            requires = [each["name"] for each in parameters if each["required"]]
            yield f"{method.upper()} {path}", offers, requires


def _traits(schema):
    for option in schema.get("anyOf", [schema]):
        if option["type"] != "null":
            yield f"takes {option['type']}"
        yield from (f"can be {choice}" for choice in option.get("enum", ()))
    if schema.get("default"):
        yield f"is {schema['default']} by default"


def _python(module):
    for name in module.__all__:
        value, name = getattr(module, name), f"{module.__name__}.{name}"
        if inspect.isfunction(value):
            yield name, *_signature(value)
        elif not inspect.isclass(value):
            yield name, [f"is a {type(value).__name__}"], []
        else:
            public = [*module.__all__, "Exception"]
            bases = [f"is a {b.__name__}" for b in value.__mro__[1:] if b.__name__ in public]
            yield name, bases + [f"has {field}" for field in _fields(value)], []
            for method, function in inspect.getmembers(value, inspect.isfunction):
                if method[0] != "_" or method in ("__enter__", "__exit__"):
                    yield f"{name}.{method}", *_signature(function)


def _fields(kind):
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind) if field.name[0] != "_"]
    return getattr(kind, "_fields", ())


def _signature(function):
    signature = inspect.signature(function)
    offers = [f"gives a result that has {field}" for field in _fields(signature.return_annotation)]
    requires = []
    parameters = [each for each in signature.parameters.values() if each.name != "self"]
    for place, each in enumerate(parameters, 1):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            offers.append(f"takes any number of {each.kind.description} arguments")
            continue
        offers += [f"{each.name} by keyword"] * (each.kind != each.POSITIONAL_ONLY)
        offers += [f"{each.name} in place {place}"] * (each.kind != each.KEYWORD_ONLY)
        if each.default is each.empty:
            requires.append(each.name if each.kind == each.KEYWORD_ONLY else f"argument {place}")
        else:
            offers.append(f"{each.name} is {each.default!r} by default")
    return offers, requires
