"""The output of `ensign plan --format json`, with units linked to each other."""

from dataclasses import dataclass, field


@dataclass(eq=False)
class Unit:
    id: str
    name: str
    version: str
    side: str
    platform: str
    features: list
    globals: dict
    deps: list = field(default_factory=list, repr=False)

    @property
    def dep_names(self):
        return sorted(dep.name for dep in self.deps)


class Plan:
    def __init__(self, document):
        assert document["version"] == 1
        self.document = document
        scalars = ("id", "name", "version", "side", "platform", "features", "globals")
        self.units = [Unit(*(entry[key] for key in scalars)) for entry in document["units"]]
        for unit, entry in zip(self.units, document["units"], strict=True):
            unit.deps = [self.units[index] for index in entry["deps"]]
        self.roots = [self.units[index] for index in document["roots"]]

    @property
    def names(self):
        """The set of the packages' names."""
        return {unit.name for unit in self.units}

    def find(self, name, side=None, **fields):
        """The units of a package, narrowed by side, `version=` or `platform=`."""
        wanted = {"name": name, **fields} | ({"side": side} if side else {})
        return [u for u in self.units if all(getattr(u, k) == v for k, v in wanted.items())]

    def unit(self, name, side=None, **fields):
        """The one unit that `find` gives."""
        found = self.find(name, side, **fields)
        assert len(found) == 1, f"{len(found)} units match {name} in {self.units}"
        return found[0]
