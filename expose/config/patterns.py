"""The `[[patterns]]` of the config."""

import re
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from expose.config.fields import MirroredName, Section, UrlPattern
from expose.model import patterns


class Pick(Section):
    selector: str = ""
    attribute: str = ""
    regex: str = ""
    value: str | None = None
    reverse: bool = False

    @field_validator("regex")
    @classmethod
    def _compiles(cls, regex: str) -> str:
        try:
            re.compile(regex)
        except re.error as error:
            raise ValueError(f"this is not a regular expression: {error}") from None
        return regex

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if self.value is not None and (self.selector or self.attribute or self.regex):
            raise ValueError("give either `value`, or `selector`, `attribute` and `regex`")
        return self

    def plain(self) -> patterns.Pick:
        return patterns.Pick(**self.model_dump())._replace(attribute=self.attribute.lower())


# A string is short for a table with just a selector.
_Pick = Annotated[Pick, BeforeValidator(lambda v: {"selector": v} if isinstance(v, str) else v)]


class Pattern(Section):
    name: str = Field(pattern=r"^[\w.-]+$")
    url: UrlPattern
    ontology: MirroredName
    record: str = Field(min_length=1)
    key: _Pick
    category: str = ""
    relations: dict[str, _Pick] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _claims_something(self) -> Self:
        if not (self.category or self.relations):
            raise ValueError("give a `category`, some `relations`, or both")
        return self

    def plain(self) -> patterns.Pattern:
        relations = tuple((name, pick.plain()) for name, pick in self.relations.items())
        texts = self.model_dump(exclude={"key", "relations"})
        return patterns.Pattern(**texts, key=self.key.plain(), relations=relations)
