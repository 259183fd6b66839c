"""python -m benchmarks.contradictions SUITES [REPOSITORY]: `expose check` on a million claims.

A copy of the repository of `benchmarks.site` is given an ontology that constrains each of its large
RDF predicates, and a page that breaks one constraint of each kind. The figure is the median CPU
time of the whole command, on SQLite. Its findings must be just those that were planted.
"""

import json
import resource
import sys
from collections import Counter
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import expose
from benchmarks import site
from benchmarks.checks import require
from benchmarks.report import Measure
from tests.support import command

ROUNDS = 3
PREFIXES = """@prefix : <http://rules.test/shop#> . @prefix s: <https://schema.org/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> ."""
ONTOLOGY = """<http://rules.test/shop> a owl:Ontology .
[] a owl:AllDisjointClasses; owl:members (s:Product s:Offer s:Review s:Brand) .
[] a owl:AllDisjointProperties; owl:members (s:offers s:review s:brand) .
s:name a owl:FunctionalProperty . s:description a owl:FunctionalProperty .
s:sku a owl:FunctionalProperty, owl:InverseFunctionalProperty .
s:price a owl:FunctionalProperty; rdfs:range xsd:decimal .
s:offers a owl:AsymmetricProperty; rdfs:domain s:Product; rdfs:range s:Offer .
s:review a owl:IrreflexiveProperty .
s:Review rdfs:subClassOf [owl:onProperty s:reviewBody; owl:maxCardinality 1] .
:Unsold rdfs:subClassOf [owl:onProperty s:offers; owl:maxCardinality 0] .
:Impossible owl:intersectionOf (s:Vehicle s:IndividualProduct); rdfs:subClassOf owl:Nothing ."""
PAGE = """<{1}> a s:Brand . <{2}> s:name "Another name" . <{3}> a :Unsold .
<{4}> a s:Vehicle, s:IndividualProduct . <{5}> s:review <{5}> . [] s:price "on request" .
<{6}> s:review _:both; s:brand _:both .
:twin s:sku "S-7"; owl:differentFrom <{7}> .
[] owl:sourceIndividual <{8}>; owl:assertionProperty s:sku; owl:targetValue "S-8" ."""
PLANTED = {
    **dict.fromkeys(["disjoint-categories", "empty-category", "irreflexive", "denied"], 1),
    **dict.fromkeys(["wrong-datatype", "disjoint-properties", "same-and-different"], 1),
    "too-many-values": 2,
}


def plant(location: Path) -> None:
    files = {"shop.ttl": ONTOLOGY, "page.ttl": PAGE.format(*map(site.product, range(9)))}
    for name, text in files.items():
        location.with_name(name).write_text(PREFIXES + text)
    with expose.open(location) as repository:
        repository.ingest(*map(location.with_name, files), offline=True)


def cpu_of_check(location: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = command.expose("check", "--repo", location, "--format", "jsonl", status=1)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    found = Counter(json.loads(line)["kind"] for line in done.stdout.splitlines())
    require(found == PLANTED, f"check found {dict(found)}, and not {PLANTED}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main(suites: Path, original: str | None = None) -> int:
    with TemporaryDirectory() as folder:
        location = Path(folder, "site.db")
        if original:
            command.expose("backup", "--repo", original, location)
        else:
            site.build(suites, str(location))
        plant(location)
        seconds = median(cpu_of_check(location) for _ in range(ROUNDS))
    print(measure := Measure("Checking a million claims", seconds, "s", at_most=10))
    return 0 if measure.is_met else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), *sys.argv[2:3]))
