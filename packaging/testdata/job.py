"""The main job through the installed wheel. Prints what job.sql does in `lastseen sql`."""

import csv
import os
import sqlite3
import sys

import lastseen

db = sqlite3.connect(":memory:")
lastseen.load(db)
lastseen.load(db)
db.execute("CREATE TABLE visits (visitor, at, page)")
with open("visits.csv", newline="") as file:
    db.executemany("INSERT INTO visits VALUES (:visitor, :at, :page)", csv.DictReader(file))
with open("job.sql") as file:
    rows = db.execute(file.read())
csv.writer(sys.stdout, lineterminator="\n").writerows(rows)

assert os.path.isfile(lastseen.path)
assert os.path.isfile(os.path.join(os.path.dirname(lastseen.__file__), "py.typed"))

# Loading stays forbidden where it was, and allowed where it was.
try:
    db.execute("SELECT load_extension(?)", [lastseen.path])
    raise AssertionError("SQL may load any library")
except sqlite3.OperationalError as error:
    assert "not authorized" in str(error), error
db.enable_load_extension(True)
lastseen.load(db)
db.load_extension(lastseen.path)


class WithoutExtensions(sqlite3.Connection):
    """A connection as it is in a Python built without --enable-loadable-sqlite-extensions."""

    def __getattribute__(self, name: str) -> object:
        if name.endswith("load_extension"):
            raise AttributeError(name)
        return super().__getattribute__(name)


try:
    lastseen.load(sqlite3.connect(":memory:", factory=WithoutExtensions))
    raise AssertionError("no error")
except sqlite3.NotSupportedError as error:
    assert "--enable-loadable-sqlite-extensions" in str(error), error
