"""Streaming frames, to and from plain values that a recording can hold.

The fields of a frame have different values wherever they can, so that their order shows.
"""

from tests.released.runs import INPUTS

LINK_ID, BANDWIDTH_HZ = 0x1234, 2e6
CHANNELS_HZ = [1e6 * mhz for mhz in (915, 905, 925, 903, 907, 909, 911, 913, 917, 919, 921, 923)]
CALLS_NONCE, ANSWERS_NONCE = "a1a2a3a4a5a6a7a8", "b1b2b3b4b5b6b7b8"
BOTH_NONCES = CALLS_NONCE + ANSWERS_NONCE
HEARD_BY = {"initiator": "responder", "responder": "initiator", "bench": "bench"}


def frames_to_record():
    def schedule(start, *shapes):
        for gap, channels, lengths in shapes:
            yield {"start": start, "gap": gap, "channels": [*channels], "lengths": [*lengths]}
            start += gap + sum(lengths)

    def frame(sender, kind, nonces, number, **body):
        return {"sender": sender, "kind": kind, "nonces": nonces, "number": number, "body": body}

    def control(sender, number, holes, refusing, was_deaf, **rest):
        bitmap = {"highest": 70_001, "holes": holes}
        state = {"unsettled": 37, "refusing": refusing, "was_deaf": was_deaf, "snr_db": 21.5}
        state |= {"lead": 12_000, "backlog": 1_648, "stay": 400_016}
        return frame(sender, "CONTROL", BOTH_NONCES, number, bitmap=bitmap, **state, **rest)

    def cycles():
        visit, at_home = (3_296, (5, 6), (4_800, 2_432)), (208, (7, 8), (32_000, 1_120))
        return [*schedule(-3_301, visit, *[at_home] * 4, (6_560, (9, 10), (0, 0)))]

    demand = {"home": 4, "length": 48_000, "extra_channel": 11, "extra_length": 5_136}
    call_cycles = [*schedule(-2_403, (2_400, (3, 5), (1_600, 9_616)))]
    answer = {"nonce": ANSWERS_NONCE, "lead": 14_400, "settle": 3_312, "called_on": 3}
    holes = 1 << 35 | 1 << 17 | 0b1100110
    frames = [
        frame("initiator", "CALL", "", 0, nonce=CALLS_NONCE, cycles=call_cycles),
        frame("responder", "ANSWER", CALLS_NONCE, 0, **answer),
        control("initiator", 300, holes, True, False, cycles=cycles()),
        control("initiator", 127, 0, False, True, cycles=cycles()),
        control("responder", 16_384, holes, False, True, demand=dict(demand)),
        control("responder", 1, 0, True, False, demand=dict(demand)),
        frame("initiator", "PACKET", BOTH_NONCES, 128, payload=b"there".hex()),
        frame("responder", "PACKET", BOTH_NONCES, 2**32 + 5, payload=b"back".hex()),
        frame("bench", "PACKET", CALLS_NONCE, 2_100_000, payload=b"round".hex()),
    ]
    return [each | {"keyed": keyed} for keyed in (False, True) for each in frames]


def body_of(frame):
    """A packet's bytes, or the tuple that the MAC has for another frame's fields."""
    from flowgraphs.mac.streaming import control
    from flowgraphs.mac.streaming.schedule import Cycle

    def cycle(start, gap, channels, lengths):
        return Cycle(start=start, gap=gap, channels=tuple(channels), lengths=tuple(lengths))

    if frame["kind"] == "PACKET":
        return bytes.fromhex(frame["body"]["payload"])
    builders = {
        "nonce": bytes.fromhex,
        "cycles": lambda cycles: [cycle(**each) for each in cycles],
        "bitmap": lambda fields: control.Bitmap(**fields),
        "demand": lambda fields: control.Demand(**fields),
    }
    fields = {k: builders[k](v) if k in builders else v for k, v in frame["body"].items()}
    if frame["kind"] == "CONTROL":
        return control.Control(**{"cycles": []} | fields)
    return {"CALL": control.Call, "ANSWER": control.Answer}[frame["kind"]](**fields)


def write(frame):
    from flowgraphs.mac.streaming import control
    from flowgraphs.mac.streaming.frames import Kind

    pack = {
        "CALL": control.pack_call,
        "ANSWER": control.pack_answer,
        "CONTROL": control.pack_control,
        "PACKET": bytes,
    }[frame["kind"]]
    framer, nonces = _framer(frame["sender"], frame["keyed"]), bytes.fromhex(frame["nonces"])
    return framer.pack(Kind[frame["kind"]], nonces, frame["number"], pack(body_of(frame)))


def read(frame):
    """The kind, number and body that the other station finds in a recorded frame's bytes."""
    from flowgraphs.mac.streaming import control

    framer = _framer(HEARD_BY[frame["sender"]], frame["keyed"])
    data, channels = bytes.fromhex(frame["bytes"]), len(CHANNELS_HZ)
    kind = framer.kind_of(data).name
    number, body = framer.unpack(data, bytes.fromhex(frame["nonces"]))
    unpack = {
        "CALL": lambda: control.unpack_call(body, channels),
        "ANSWER": lambda: control.unpack_answer(body, channels),
        "CONTROL": lambda: control.unpack_control(body, channels, frame["sender"] == "initiator"),
        "PACKET": lambda: body,
    }[kind]
    return kind, number, unpack()


def _framer(role, keyed):
    from flowgraphs.mac.streaming.frames import Framer
    from radio_adapters.plan import Channel, Plan, Rate
    from radio_adapters.spec import Band, RadioSpec

    channels = tuple(Channel("", freq_hz) for freq_hz in CHANNELS_HZ)
    plan = Plan(channels, (Rate("qpsk-1/2", 1.2),), BANDWIDTH_HZ)
    spec = RadioSpec(plan, Band(BANDWIDTH_HZ, None), 1.0, role=role, link_id=LINK_ID)
    return Framer(spec, (INPUTS / "word").read_bytes().strip() if keyed else None)
