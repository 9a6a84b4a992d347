"""Work for the tests of worker processes, which must be able to import it."""

import os
import time

from sinrlab.checkpoints import checkpoint


def answer(value, report, stop):
    return value


def process_id(report, stop):
    return os.getpid()


def until_stopped(report, stop):
    while not stop():
        time.sleep(0.01)
    return "best so far"


def endless(*_):
    while True:
        checkpoint()


def greedy_for_memory(report, stop):
    return len(bytes(5_000_000_000))


def dying(report, stop):
    os._exit(1)


def asleep(report, stop):
    time.sleep(3_600)
