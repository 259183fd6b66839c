"""schema.org's JSON-LD context, built in so that most pages need no request.

The two lists of properties are derived from the ranges in release 30.0 of the schema.org
vocabulary, which its sponsors publish under CC BY-SA 3.0 (https://schema.org/docs/terms.html).
Every other name is left to `@vocab`, so terms of later releases work too.
"""

import re
from typing import Any

from expose.model.prefixes import PREFIXES
from expose.model.schema_terms import HOST
from expose.model.terms import RDF, SCHEMA

VOCABULARY_FILE = SCHEMA + "version/latest/schemaorg-current-https.ttl"
PUBLISHED_NAMESPACE = "http://schema.org/"  # the published context still maps to this

_CONTEXT_URL = re.compile(rf"\s*(?:https?:)?(?://)?{HOST}(?:[/#]\S*)?\s*", re.IGNORECASE)
_EXACT_CONTEXT_URL = re.compile(r"https?://schema\.org(?:/|/docs/jsonldcontext\.json(?:ld)?)?")

# The range holds URL, and not Text.
_TAKE_URLS = """
    acquireLicensePage actionableFeedbackPolicy afterMedia archivedAt associatedDisease beforeMedia
    benefitsSummaryUrl codeRepository colleague colorSwatch constraintProperty contentUrl
    correctionsPolicy discussionUrl diseasePreventionInfo diseaseSpreadStatistics diversityPolicy
    diversityStaffingReport documentation downloadUrl duringMedia embedUrl ethicsPolicy gameLocation
    gettingTestedInfo hasGS1DigitalLink hasMap hasMolecularFunction healthPlanMarketingUrl image
    inCodeSet inDefinedTermSet installUrl isBasedOn isBasedOnUrl isInvolvedInBiologicalProcess
    isLocatedInSubcellularLocation isPartOf labelDetails layoutImage license logo mainEntityOfPage
    map maps masthead merchantReturnLink missionCoveragePrioritiesPolicy newsUpdatesAndGuidelines
    noBylinesPolicy originalMediaLink paymentUrl prescribingInfo publicTransportClosuresInfo
    publishingPrinciples quarantineGuidelines relatedLink replyToUrl sameAs schoolClosuresInfo
    screenshot sdLicense season serviceUrl significantLink significantLinks speakable target
    targetUrl thumbnailUrl tourBookingPage trackingUrl travelBans unnamedSourcesPolicy url usageInfo
    verificationFactCheckingPolicy webFeed
"""
# The range holds Date, and neither Text nor Integer.
_TAKE_DATES = """
    applicationStartDate auditDate availabilityEnds availabilityStarts birthDate commentTime
    dateCreated dateDeleted dateIssued dateModified datePosted datePublished dateRead
    dateVehicleFirstRegistered deathDate dissolutionDate endDate exceptDate expectedArrivalFrom
    expectedArrivalUntil expires foundingDate guidelineDate lastReviewed legislationDate
    legislationDateOfApplicability legislationDateVersion modelDate observationDate orderDate
    paymentDueDate previousStartDate priceValidUntil productionDate purchaseDate releaseDate
    scheduledPaymentDate scheduledTime sdDatePublished startDate uploadDate validFrom validThrough
    validUntil vehicleModelDate
"""
_USUAL_PREFIXES = "dc dcat dcterms foaf og owl prov rdf rdfs skos vcard xsd"
_PREFIXES = {
    **{prefix: PREFIXES[prefix] for prefix in _USUAL_PREFIXES.split()},
    "bibo": "http://purl.org/ontology/bibo/",
    "csvw": "http://www.w3.org/ns/csvw#",
    "dct": PREFIXES["dcterms"],
    **dict.fromkeys(("dctype", "dcmitype"), "http://purl.org/dc/dcmitype/"),
    "eli": "http://data.europa.eu/eli/ontology#",
    "gs1": "https://ref.gs1.org/voc/",
    "org": "http://www.w3.org/ns/org#",
    "void": "http://rdfs.org/ns/void#",
}


def _context(namespace: str) -> dict[str, Any]:
    return {
        "@vocab": namespace,
        "schema": namespace,
        "id": "@id",
        "type": "@type",
        "HTML": RDF + "HTML",
        **_PREFIXES,
        **{name: {"@id": namespace + name, "@type": "@id"} for name in _TAKE_URLS.split()},
        **{
            name: {"@id": namespace + name, "@type": namespace + "Date"}
            for name in _TAKE_DATES.split()
        },
    }


CONTEXT, _AS_PUBLISHED = _context(SCHEMA), _context(PUBLISHED_NAMESPACE)


def context_at(url: str, strict: bool) -> dict[str, Any] | None:
    """The term definitions, if the URL is a spelling of schema.org's context."""
    if strict:
        return _AS_PUBLISHED if is_exact(url) else None
    return CONTEXT if _CONTEXT_URL.fullmatch(url) else None


def is_exact(url: str) -> bool:
    """Whether schema.org itself gives this as the address of its context."""
    return _EXACT_CONTEXT_URL.fullmatch(url) is not None
