"""A small object model, and a traversal that knows nothing of how it is put together."""

from __future__ import annotations

from dataclasses import dataclass, field

from peripaton.adaptive import ClassGraph, compile_traversal


@dataclass
class Company:
    departments: list[Department]
    offices: dict[str, Office] = field(default_factory=dict)


@dataclass
class Department:
    head: Manager | None
    staff: list[Employee]
    parts: list[Department] = field(default_factory=list)
    budget: Budget | None = None


@dataclass
class Employee:
    name: str
    salary: int
    home: Address | None = None


@dataclass
class Manager(Employee):
    pass


@dataclass
class Office:
    address: Address


@dataclass
class Address:
    city: str


@dataclass
class Budget:
    amount: int


acme = Company(
    [
        Department(Manager("Ada", 90, Address("Oslo")), [Employee("Bob", 60)]),
        Department(None, [], [Department(None, [Employee("Eve", 75, Address("Lund"))])]),
    ],
    {"main": Office(Address("Bonn"))},
)

if __name__ == "__main__":
    employees = compile_traversal("Employee", ClassGraph.of(Company)).select(acme)
    print(sum(employee.salary for employee in employees) / len(employees))
