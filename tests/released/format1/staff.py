"""The classes that the stored traversals were compiled for."""

from dataclasses import dataclass


@dataclass
class Person:
    name: str


@dataclass
class Team:
    members: "list[Team | Person]"
    deputies: "dict[str, Person]"
    lead: "Person | None" = None
