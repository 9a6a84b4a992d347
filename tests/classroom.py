"""Students without browsers: each speaks Streamlit's protocol and sends the canvas's messages."""

import asyncio
import json
import time

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from sinrlab import generate
from sinrlab.files import share


class Student:
    def __init__(self, socket):
        self.socket, self.numbered, self.data = socket, 0, None

    @classmethod
    async def join(cls, server):
        address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
        student = cls(
            await connect(address, subprotocols=["streamlit"], max_size=None, proxy=None, open_timeout=60)
        )
        message = BackMsg()
        message.rerun_script.SetInParent()
        await student._exchange(message)
        return student

    async def edit(self, **edit):
        """Make one edit, and return the seconds until its picture came back."""
        self.numbered += 1
        sent = {
            "session": self.data["session"],
            "nonce": self.numbered,
            "edits": [edit | {"n": self.numbered}],
        }
        sent |= {"dark": False, "sizes": {}, "framing": None, "camera": None, "preview": None}
        message = BackMsg()
        message.rerun_script.fragment_id = self.fragment
        message.rerun_script.widget_states.widgets.add(
            id=self.canvas, json_value=json.dumps({"message": sent})
        )
        began = time.perf_counter()
        await self._exchange(message)
        return time.perf_counter() - began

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
                    if self.data["acknowledged"] == self.numbered:
                        return
        raise AssertionError("the server hung up")

    @property
    def instance(self):
        return share.decode(self.data["saved"]["current"]["token"]).instance


async def lesson(server, students, edits, pause, with_exact=False):
    """Everyone draws links of their own on the opening sample. Returns all the latencies.

    Fails if anyone ends with other links than the sample's and their own.
    """
    room = [await Student.join(server) for _ in range(students + with_exact)]
    if with_exact:
        hard = generate("equal", 200, side=150)
        hard = hard.replace(settings=hard.settings.updated(algorithm="exact", beta=2, time_limit=600))
        await room[-1].edit(op="link", token=share.encode(hard))

    async def work(seat, student):
        start, latencies = student.instance.senders.tolist(), []
        own = [[7.0 * seat, -20.0 * (number + 1)] for number in range(edits)]
        await asyncio.sleep(pause * seat / students)
        for x, y in own:
            latencies.append(await student.edit(op="add", id="new", tail=[x, y], head=[x + 9, y]))
            await asyncio.sleep(pause)
        assert student.instance.senders.tolist() == start + own
        return latencies

    results = await asyncio.gather(*(work(seat, student) for seat, student in enumerate(room[:students])))
    if with_exact:
        await room[-1].edit(op="dismiss")
        assert room[-1].data["busy"]
        await room[-1].edit(op="stop", purpose="solve")
    await asyncio.gather(*(student.socket.close() for student in room))
    return [latency for latencies in results for latency in latencies]
