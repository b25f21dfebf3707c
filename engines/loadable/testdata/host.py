"""What a long-lived host does to the extension. Usage: host.py LIBRARY CHECK"""

import _sqlite3
import ctypes
import os
import signal
import sqlite3
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

LIBRARY, CHECK = sys.argv[1:]

# The rows 1 to ?1, as c(n).
ROWS = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < ?1) "
BUILD = ROWS + "SELECT distinct_window(n, n, NULL, 'exact=100000') FROM c"
FOREVER = 2**62


def connect() -> sqlite3.Connection:
    db = sqlite3.connect(":memory:", check_same_thread=False)
    db.enable_load_extension(True)
    db.load_extension(LIBRARY)
    return db


def one(db: sqlite3.Connection, sql: str, *args: object) -> object:
    return db.execute(sql, args).fetchone()[0]


def fails(message: str, action: Callable[[], object]) -> None:
    try:
        action()
    except sqlite3.Error as error:
        assert message in str(error), error
    else:
        raise AssertionError(f"no error with {message!r}")


def memory() -> tuple[int, int]:
    """Bytes held by SQLite's allocator, and by the whole process."""
    used = ctypes.CDLL(getattr(_sqlite3, "__file__", None)).sqlite3_memory_used
    used.restype = ctypes.c_int64
    with closing(sqlite3.connect(":memory:")):
        assert used() > 0, "this SQLite does not count its memory, so a leak would not show"
    with open("/proc/self/statm") as statm:
        return used(), int(statm.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def holds_nothing(action: Callable[[], object]) -> None:
    """The action leaves Go half a megabyte or more to free, so a leak is 60 MB."""
    for _ in range(30):
        action()
    sqlite_before, process_before = memory()
    for _ in range(120):
        action()
    sqlite_after, process_after = memory()
    assert sqlite_after == sqlite_before, f"SQLite holds {sqlite_after - sqlite_before} more bytes"
    assert process_after - process_before < 25e6, f"the process grew by {process_after - process_before} bytes"


def check_closing_and_reopening() -> None:
    with closing(connect()) as db:
        blob = one(db, BUILD, 25_000)

    def reopen() -> None:
        with closing(connect()) as db:
            # The connection caches the decoded sketch.
            assert one(db, "SELECT distinct_count(?)", blob) == 25_000

    holds_nothing(reopen)


def check_loading_again_and_again() -> None:
    db = connect()
    blob = one(db, BUILD, 25_000)

    def reload() -> None:
        db.load_extension(LIBRARY)
        assert one(db, "SELECT distinct_count(?)", blob) == 25_000

    holds_nothing(reload)


def check_loading_under_a_running_query() -> None:
    db = connect()
    rows = db.execute(ROWS + "SELECT distinct_count(distinct_window(n, n) OVER (ORDER BY n)) FROM c", [50])
    for want, (got,) in enumerate(rows, 1):
        db.load_extension(LIBRARY)
        assert got == want
    assert want == 50


def check_queries_that_do_not_finish() -> None:
    db = connect()
    blob = one(db, BUILD, 25_000)
    db.create_function("interrupt", 0, db.interrupt)
    # Over a batch of rows come before the end, so that the group has state in Go and rows waiting.
    merge = ROWS + "SELECT distinct_merge(CASE n WHEN 1 THEN ?2 WHEN 700 THEN {} END) {} FROM c"

    def interrupted() -> None:
        fails("interrupted", lambda: one(db, merge.format("interrupt()", ""), FOREVER, blob))

    def failed() -> None:
        fails("is not a sketch", lambda: one(db, merge.format("'bad'", ""), 1500, blob))

    def abandoned() -> None:
        with closing(db.execute(merge.format("NULL", "OVER (ORDER BY n / 3)"), [9, blob])) as rows:
            assert rows.fetchone()[0] == blob

    holds_nothing(lambda: (interrupted(), failed(), abandoned()))
    assert one(db, BUILD, 25_000) == blob


def check_interrupt_from_another_thread() -> None:
    db = connect()
    running = threading.Event()
    db.create_function("started", 0, running.set)
    threading.Thread(target=lambda: (running.wait(), db.interrupt())).start()
    query = ROWS + "SELECT distinct_window(iif(n = 5000, started(), n), n) FROM c"
    fails("interrupted", lambda: one(db, query, FOREVER))
    assert one(db, "SELECT distinct_count(?)", one(db, BUILD, 700)) == 700


def check_threads() -> None:
    def build(db: sqlite3.Connection, rows: int) -> tuple[object, object]:
        # Python's cache of statements is not safe to share, so each has its own text.
        blob = one(db, f"{BUILD} -- {rows}", rows)
        return blob, one(db, f"SELECT distinct_count(?) -- {rows}", blob)

    def build_alone(rows: int) -> tuple[object, object]:
        with closing(connect()) as db:
            return build(db, rows)

    sizes = range(1000, 9000, 125)
    # The threads race to be the first to load, and end before the next ones start.
    with ThreadPoolExecutor(8) as pool:
        separate = list(pool.map(build_alone, sizes))
    shared = connect()
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(lambda rows: build(shared, rows), sizes))
    assert [count for _, count in separate] == list(sizes)
    assert separate == together == [build_alone(rows) for rows in sizes]


def check_fork() -> None:
    db = connect()
    blob = one(db, BUILD, 700)
    child = os.fork()
    if child == 0:
        signal.alarm(60)
        fails("forked", connect)
        fails("forked", lambda: one(db, BUILD, 1_000_000))
        fails("forked", lambda: one(db, "SELECT distinct_count(?)", blob))
        db.close()
        os._exit(0)
    assert os.waitpid(child, 0)[1] == 0
    assert one(db, BUILD, 700) == blob


def check_signals_stay_the_hosts() -> None:
    one(connect(), BUILD, 700)
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        pass
    else:
        raise AssertionError("no KeyboardInterrupt")
    read, write = os.pipe()
    os.close(read)
    try:
        os.write(write, b"x")
    except BrokenPipeError:
        return
    raise AssertionError("no BrokenPipeError")


# A process started in the background may inherit SIGINT as ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
globals()["check_" + CHECK]()
