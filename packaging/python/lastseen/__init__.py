"""Distinct counts since any time, as SQL functions for SQLite.

    import sqlite3, lastseen

    db = sqlite3.connect("site.db")
    lastseen.load(db)
    db.execute("SELECT distinct_count(s, '2026-03-01') FROM reach")
"""

import os
import sqlite3
import sys

__all__ = ["load", "path"]

_SUFFIX = {"darwin": ".dylib", "win32": ".dll"}.get(sys.platform, ".so")

path: str = os.path.join(os.path.dirname(os.path.abspath(__file__)), "library", "lastseen" + _SUFFIX)
"""The extension's file, for any program that can load one."""


def load(db: sqlite3.Connection) -> None:
    """Add the lastseen functions to a connection.

    Whether the connection may load other extensions stays as it was.
    Raises sqlite3.NotSupportedError in a Python that cannot load any.
    """
    if not hasattr(db, "execute"):
        raise TypeError(f"lastseen.load takes a connection from sqlite3.connect, not {type(db).__name__}")
    if not hasattr(db, "load_extension"):
        raise sqlite3.NotSupportedError(_cannot_load(db))
    try:
        db.load_extension(path)
        return
    except sqlite3.OperationalError as error:
        if "not authorized" not in str(error):
            raise
    db.enable_load_extension(True)
    try:
        db.load_extension(path)
    finally:
        db.enable_load_extension(False)


def _cannot_load(db: object) -> str:
    if not isinstance(db, sqlite3.Connection):
        return (
            f"this {type(db).__name__} cannot load SQLite extensions: "
            "pass the connection from sqlite3.connect that is behind it"
        )
    return (
        f"this Python ({sys.executable}) was built without support for SQLite extensions. "
        "Use one that has it, such as Debian's, Ubuntu's or Homebrew's; with pyenv, install it again with "
        "PYTHON_CONFIGURE_OPTS=--enable-loadable-sqlite-extensions. The `lastseen sql` command works in any case."
    )
