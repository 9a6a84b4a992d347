"""Students without browsers: each sends the canvas's messages, over the direct line and to Streamlit."""

import asyncio
import itertools
import json
import random
import re
import time
from collections import Counter

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from sinrlab.files import share

_PATIENT = {"max_size": None, "proxy": None, "open_timeout": 60, "ping_interval": None}


class Student:
    def __init__(self, socket, port):
        self.socket, self.port = socket, port
        self.numbered, self.nonce, self.data, self.crowded = 0, 0, None, False
        self.line = self.polling = None
        self.reruns, self.later, self.sent_at, self.polled_at = 0, False, 0, 0

    @classmethod
    async def join(cls, port):
        address = f"ws://127.0.0.1:{port}/_stcore/stream"
        student = cls(await connect(address, subprotocols=["streamlit"], **_PATIENT), port)
        message = BackMsg()
        message.rerun_script.SetInParent()
        await student._exchange(message)
        student.line = await student._dial("/edits")
        return student

    async def leave(self):
        await self.line.close()
        await self.socket.close()
        if self.polling:
            self.polling[1].close()

    def _dial(self, path=""):
        host = f"127.0.0.1:{self.port}"
        address = f"ws://{host}/sinrlab/live/{self.data['session']}{path}"
        return connect(address, origin=f"http://{host}", **_PATIENT)

    async def edit(self, **edit):
        """Make one edit, and wait for its picture."""
        self.numbered += 1
        await self._send([edit | {"n": self.numbered}])

    def message(self, edits):
        self.nonce += 1
        sent = {"session": self.data["session"], "nonce": self.nonce, "edits": edits}
        return sent | {"dark": False, "sizes": {}, "framing": None, "camera": None, "preview": None}

    async def _send(self, edits):
        """As edit_queue.js does: over the direct line, and if that will not do, with a rerun."""
        self.sent_at = time.perf_counter()
        if len(text := json.dumps(self.message(edits))) <= self.data["mostLetters"]:
            await self.line.send(text)
            if data := json.loads(await self.line.recv()):
                self.data = data
                return
        self.reruns += 1
        message = BackMsg()
        message.rerun_script.fragment_id = self.fragment
        message.rerun_script.widget_states.widgets.add(
            id=self.canvas, json_value=json.dumps({"message": self.message(edits)})
        )
        await self._exchange(message)

    async def _exchange(self, message):
        await self.socket.send(message.SerializeToString())
        async with asyncio.timeout(120):
            async for raw in self.socket:
                delta = ForwardMsg.FromString(raw).delta
                if delta.new_element.HasField("bidi_component"):
                    component = delta.new_element.bidi_component
                    self.canvas, self.fragment, self.data = (
                        component.id,
                        delta.fragment_id,
                        json.loads(component.bytes),
                    )
                    if self.data["nonce"] == self.nonce:
                        return
        raise AssertionError("the server hung up")

    async def idle(self, until):
        """As a page does between edits: poll for news, and have the page drawn again when there is some."""
        while (due := max(self.polled_at + self._polling_pause(), time.perf_counter())) < until:
            await asyncio.sleep(due - time.perf_counter())
            news = await self._pulse()
            self.crowded, self.later = news.get("crowded"), news.get("later")
            self.polled_at = time.perf_counter()
            waits = self.later and time.perf_counter() < self.sent_at + 10
            if not waits and news["version"] != self.data["version"]:
                await self._send([])
        await asyncio.sleep(until - time.perf_counter())

    def _polling_pause(self):
        return (0.2 if self.data["busy"] and not self.later else 1) * (5 if self.crowded else 1)

    async def _pulse(self):
        """Like a browser, this keeps its connection for as long as the server does."""
        request = f"GET /sinrlab/pulse/{self.data['session']} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n"
        self.polling = self.polling or await asyncio.open_connection("127.0.0.1", self.port)
        reader, writer = self.polling
        try:
            writer.write(request.encode())
            head = await reader.readuntil(b"\r\n\r\n")
        except (asyncio.IncompleteReadError, ConnectionError):
            writer.close()
            self.polling = None
            return await self._pulse()
        return json.loads(await reader.readexactly(int(re.search(rb"content-length: (\d+)", head)[1])))

    async def drag(self, counts):
        """Keep a link moving over the direct line, and count the previews."""
        link = self.instance.ids[0]
        async with self._dial() as line:
            for turn in itertools.count():
                edit = {"op": "move", "links": [{"id": link, "tail": [turn % 200, 150]}]}
                await line.send(json.dumps({"edit": edit, "camera": None, "first": not turn}))
                counts["previews"] += "changes" in json.loads(await line.recv())

    @property
    def instance(self):
        return share.decode(self.data["saved"]["current"]["token"]).instance


async def lesson(port, students, edits, pause, costly=(), dragging=0, begun=None, name=None):
    """Everyone draws links of their own on the opening sample, or in the lesson of this `name`.

    Returns the latencies, and some counts. Edits are due `pause` seconds apart on average, and a latency
    runs from when its edit was due. Fails if anyone ends with other links than the first and their own.
    Further students open the `costly` scenes, and edit those too. `begun` is called once all have joined.
    """
    room = [await Student.join(port) for _ in range(students + len(costly))]
    tokens, counts, rng = [share.encode(*scene) for scene in costly], Counter(), random.Random(0)
    for student in room[:students] if name else ():
        await student.edit(op="lesson", name=name)
    if begun:
        begun()
    start = time.perf_counter()

    async def work(seat, student):
        before, latencies = student.instance.senders.tolist(), []
        own = [[2.5 * seat, -20.0 * (number + 1)] for number in range(edits)]
        for number, (x, y) in enumerate(own):
            due = max(start + pause * (number + rng.random()), 0 if pause else time.perf_counter())
            await student.idle(due)
            counts["whole"] += number > 0 and not student.data["busy"]
            await student.edit(op="add", id="new", tail=[x, y], head=[x + 9, y])
            latencies.append(time.perf_counter() - due)
            counts["late"] += student.data["version"] == "late"
        assert student.instance.senders.tolist() == before + own
        return latencies

    async def burden(student, token):
        await student.edit(op="link", token=token)
        for number in itertools.count():
            await student.idle(time.perf_counter() + max(pause, 1))
            link = {"id": "0", "head": [3.0 + number, 3.0]}
            await student.edit(op="move", links=[link])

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
