"""The catalog of ontologies that the settings ask for."""

from expose.config.settings import Settings
from expose.store.claims.catalog import Catalog


def catalog_for(settings: Settings) -> Catalog:
    if not settings.classify.queries:
        return Catalog()
    from expose.classify.rules import Classifier  # most queries should not pay for loading this

    return Catalog(Classifier(settings.classify.timeout))
