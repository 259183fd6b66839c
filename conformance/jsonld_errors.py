"""Tell from a problem's message which of JSON-LD's error codes it is.

The parser gives a sentence and no code. The patterns are model-labelled, against section 9.6.2 of
JSON-LD 1.1 Processing Algorithms and API. A few sentences serve two codes.
"""

import re

from expose.model.problems import Problem

_MESSAGES = {
    "colliding keywords": "is defined twice",
    "cyclic IRI mapping": "Cyclic IRI mapping",
    "invalid @id value": "@id value must be a string",
    "invalid @import value": "@import must be a string",
    "invalid @included value": "@included values must be|not allowed inside of @included",
    "invalid @index value": "@index value must be a string",
    "invalid @nest value": "@nest value must|not allowed in @nest",
    "invalid @prefix value": "@prefix value must be a boolean",
    "invalid @propagate value": "@propagate value must be a boolean",
    "invalid @reverse value": "@reverse value must be a JSON object",
    "invalid @version value": "only supported @version value",
    "invalid IRI mapping": (
        "@reverse value must be a string|@id value must be a string|Inconsistent expansion"
        "|No @vocab key to build an IRI|is not a valid IRI or blank node"
    ),
    "invalid base IRI": "@base value must be",
    "invalid base direction": "@direction value must be",
    "invalid container mapping": "Not supported @container value",
    "invalid context entry": "imported context .* self-contained",
    "invalid context nullification": "will be overridden even if it's protected",
    "invalid default language": "@language value must be a string or null",
    "invalid keyword alias": "cannot be aliased",
    "invalid language map value": "values in a @language map must be",
    "invalid language mapping": "@language value must be a string or null",
    "invalid language-tagged string": "@language value must be a string$",
    "invalid language-tagged value": "@language can be used only on a string",
    "invalid local context": "@context value must be",
    "invalid remote context": "imported context .* not a single",
    "invalid reverse property": "@reverse and @\\w+ cannot be used together|@reverse is only",
    "invalid reverse property map": "@reverse object value cannot contain any keyword",
    "invalid reverse property value": "not allowed inside of reverse properties",
    "invalid scoped context": "Invalid scoped context",
    "invalid script element": "is not valid JSON",
    "invalid set or list object": "@list and @set must be the only keys",
    "invalid term definition": (
        "@index inside of term definitions|@index value must be|Term definition value must be"
        "|@prefix cannot be set on terms|terms must not be the empty"
    ),
    "invalid type mapping": "@type in a context must be|Invalid @type (value in|iri)|Type mapping",
    "invalid type value": "@type value must be a string",
    "invalid typed value": "@type value .* must be an IRI|@type cannot be a blank|a single @type",
    "invalid value object": (
        "@value and @id are incompatible|@type and @language cannot be used together"
        "|Objects with @value cannot contain properties"
    ),
    "invalid value object value": "@value value must be",
    "invalid vocab mapping": "@vocab value must be",
    "keyword redefinition": "@type (keyword )?definition|keyword can't be redefined",
    "loading remote context failed": "the context .* is not an http",
    "protected term redefinition": "Overriding the protected term",
}


def is_error(problem: Problem, code: str) -> bool:
    pattern = _MESSAGES.get(code)
    return bool(problem.severity == "error" and pattern and re.search(pattern, problem.message))
