"""Students without browsers: each sends the client's messages over a page's WebSocket."""

import asyncio
import itertools
import json
import random
import secrets
import time
from collections import Counter

from websockets.asyncio.client import connect

from sinrlab.files import share

_PATIENT = {"max_size": None, "proxy": None, "open_timeout": 60, "ping_interval": None}


def apply_patch(old, patch):
    """Apply a JSON Merge Patch (RFC 7396)."""
    if not isinstance(patch, dict):
        return patch
    merged = dict(old) if isinstance(old, dict) else {}
    for key, value in patch.items():
        if value is None:
            merged.pop(key, None)
        else:
            merged[key] = apply_patch(merged.get(key), value)
    return merged


class Student:
    """`frame` is the latest frame, and `name` is that of the page on the server."""

    def __init__(self, socket, name):
        self.socket, self.name = socket, name
        self.numbered = self.nonce = self.previews = 0
        self.frame, self.preview = {}, {}
        self._news = asyncio.Condition()
        self._listening = asyncio.create_task(self._listen())

    @classmethod
    async def join(cls, port):
        host, name = f"127.0.0.1:{port}", secrets.token_hex(16)
        socket = await connect(f"ws://{host}/sinrlab/live/{name}", origin=f"http://{host}", **_PATIENT)
        student = cls(socket, name)
        await student.send([])
        await student.until(lambda: student.frame.get("nonce") == student.nonce)
        return student

    async def leave(self):
        self._listening.cancel()
        await self.socket.close()

    async def _listen(self):
        async for text in self.socket:
            message = json.loads(text)
            self.frame = apply_patch(self.frame, message.get("frame", {}))
            self.preview = apply_patch(self.preview, message.get("preview", {}))
            self.previews += "preview" in message
            async with self._news:
                self._news.notify_all()

    async def until(self, condition):
        """Wait for a message from the server after which the condition holds."""
        async with asyncio.timeout(120), self._news:
            await self._news.wait_for(condition)

    def update(self, edits):
        self.nonce += 1
        screen = {"dark": False, "sizes": {}, "address": ""}
        return {"nonce": self.nonce, "edits": edits, "camera": None, "preview": None, **screen}

    async def send(self, edits):
        await self.socket.send(json.dumps(self.update(edits)))

    async def edit(self, **edit):
        """Make one edit, and wait for its picture."""
        self.numbered += 1
        await self.send([edit | {"n": self.numbered}])
        await self.until(lambda: self.frame["acknowledged"] == self.numbered)

    async def drag(self, counts):
        """Keep a link moving, and count the previews."""
        link = self.instance.ids[0]
        for turn in itertools.count():
            edit = {"op": "move", "links": [{"id": link, "tail": [turn % 200, 150]}]}
            await self.socket.send(json.dumps({"edit": edit, "window": None, "gesture": 0}))
            await self.until(lambda turn=turn: self.previews > turn)
            counts["previews"] += "plots" in self.preview

    @property
    def instance(self):
        return share.decode(self.frame["autosave"]["tab"]["current"]["token"]).instance


async def lesson(port, students, edits, pause, costly=(), dragging=0):
    """Everyone draws links of their own on the opening sample.

    Returns the latencies, and some counts. Edits are due `pause` seconds apart on average, and a latency
    runs from when its edit was due. Fails if anyone ends with other links than the first and their own.
    Further students open the `costly` scenes, and edit those too.
    """
    room = [await Student.join(port) for _ in range(students + len(costly))]
    tokens, counts, rng = [share.encode(*scene) for scene in costly], Counter(), random.Random(0)
    start = time.perf_counter()

    async def work(seat, student):
        before, latencies = student.instance.senders.tolist(), []
        own = [[2.5 * seat, -20.0 * (number + 1)] for number in range(edits)]
        for number, (x, y) in enumerate(own):
            due = max(start + pause * (number + rng.random()), 0 if pause else time.perf_counter())
            await asyncio.sleep(due - time.perf_counter())
            await student.edit(op="add", id="new", tail=[x, y], head=[x + 9, y])
            latencies.append(time.perf_counter() - due)
        assert student.instance.senders.tolist() == before + own
        return latencies

    async def burden(student, token):
        await student.edit(op="link", token=token)
        for number in itertools.count():
            await asyncio.sleep(max(pause, 1))
            await student.edit(op="move", links=[{"id": "0", "head": [3.0 + number, 3.0]}])

    others = [burden(*pair) for pair in zip(room[students:], tokens, strict=True)]
    others = [asyncio.create_task(one) for one in (*others, *(one.drag(counts) for one in room[:dragging]))]
    results = await asyncio.gather(*(work(seat, student) for seat, student in enumerate(room[:students])))
    counts["seconds"] = time.perf_counter() - start
    for task in others:
        assert not task.done(), task.exception()
        task.cancel()
    await asyncio.gather(*others, return_exceptions=True)
    await asyncio.gather(*(student.leave() for student in room))
    return [latency for latencies in results for latency in latencies], counts
