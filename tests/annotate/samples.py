"""Pages in each dialect, and short ways to edit them as the forms would."""

from expose.extract.page import extract
from expose.model.extraction import Document
from expose.model.shoe_signs import NAMESPACE
from expose.model.terms import SCHEMA, Kind, plain

URL = "http://a.test/kim"
PEOPLE = "people@1"

VOCABULARY = """\
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix s: <https://schema.org/> .
s:Thing a rdfs:Class . s:Text a rdfs:Class, s:DataType . s:URL rdfs:subClassOf s:Text .
s:Person rdfs:subClassOf s:Thing . s:Product rdfs:subClassOf s:Thing .
s:name a rdf:Property ; s:domainIncludes s:Thing ; s:rangeIncludes s:Text .
s:url a rdf:Property ; s:domainIncludes s:Thing ; s:rangeIncludes s:URL .
s:knows a rdf:Property ; s:domainIncludes s:Person ; s:rangeIncludes s:Person .
s:birthDate a rdf:Property ; s:domainIncludes s:Person ; s:rangeIncludes s:Date .
s:sku a rdf:Property ; s:domainIncludes s:Product ; s:rangeIncludes s:Text .
s:height a rdf:Property ; s:domainIncludes s:Person ; s:rangeIncludes s:Number .
"""

# Each ¶ is prose, which no edit may touch.
PLAIN = "<html>\n<head>\n<title>¶</title>\n</head>\n<body>\n<p>¶</p>\n</body>\n</html>\n"
MODERN = f"""\
<html><head><meta http-equiv="SHOE" content="VERSION=1.0"></head>
<body>¶
<INSTANCE KEY="{URL}">
\t<USE-ONTOLOGY ID="people" VERSION="1" PREFIX="p">
\t<b>¶</b><CATEGORY NAME="p.Person">¶
\t<RELATION NAME="p.knows">¶<ARG POS=TO VALUE="{URL}#lee"><!-- ¶ --></RELATION>
\t<INSTANCE KEY="{URL}#lee">¶<RELATION NAME="p.age"><ARG POS=2 VALUE=7></RELATION></INSTANCE>
</INSTANCE>¶
<script type="application/ld+json">
{{"@context": "https://schema.org", "@id": "#shop", "@type": ["Product", "Thing"],
 "name": "Kettle", "offers": {{"@type": "Offer", "price": 5}}}}
</script>
<!-- </body> ¶ -->
</body></html>"""
OF_1997 = f"""\
<HEAD><META HTTP-EQUIV="Instance-Key" CONTENT="{URL}">
<USE-ONTOLOGY "people" VERSION="1" PREFIX="p"></HEAD>
<BODY>¶<CATEGORY "p.Person">¶<RELATION "p.age" TO="40">¶
<INSTANCE "{URL}#lee">¶
<RELATION "p.knows" FROM="{URL}">
¶</BODY>
"""
XHTML = f"""\
<?xml version="1.0"?>
<html xmlns="http://www.w3.org/1999/xhtml" xmlns:s="{NAMESPACE}"><head><script src="a.js"/></head>
<body><p>¶</p>
<s:shoe version="1.0">
  <s:instance key="{URL}">
    <s:use-ontology id="people" version="1" prefix="p"></s:use-ontology>
    <s:category name="p.Person"></s:category>
  </s:instance>
  <s:instance key="{URL}#lee"/>
</s:shoe>¶
</body></html>
"""
PLAIN_XHTML = '<html xmlns="http://www.w3.org/1999/xhtml"><head/><body><p>¶</p></body></html>'
XML = f"""\
<?xml version="1.0"?>
<shoe xmlns="{NAMESPACE}" version="1.0"><!-- ¶ -->
<instance key="{URL}"><use-ontology id="people" version="1" prefix="p"/>
<category name="p.Person"/></instance>
</shoe>
"""


def put(draft, key, element, *values, ontology=PEOPLE, old=None):
    """Names that start with a capital are categories."""
    kind = "category" if element[0].isupper() else "relation"
    draft.put_claim(draft.form(key, ontology, f"{kind}:{element}", old), values or [key])


def entry(draft, name, nth=0):
    entries = draft.page.entries
    return [e for e in entries if e.statement and e.statement.predicate.local_name == name][nth]


def said(body, library, content_type=""):
    """What a crawl would find in these bytes, with `_` for a blank node."""
    body = body.encode() if isinstance(body, str) else body
    return {
        (
            claim.predicate.name.removeprefix(SCHEMA),
            *("_" if arg.kind == Kind.BLANK else plain(arg) for arg in claim.args),
        )
        for claim in extract(Document(URL, body, content_type), library).claims
    }


def saying(draft):
    source = draft.page.source
    return said(source.body, draft.definitions.library, source.content_type)
