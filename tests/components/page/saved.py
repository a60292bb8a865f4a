"""What a saved page holds, read without its scripts."""

import base64
import json
import re
import zlib

import numpy as np

QUICK = {"functionals": "pb", "concentration": 0.5, "bjerrum_length": 0.7, "plot": "potential"}


def unpacked(content):
    """Each frame's pieces by name, as their value and their points."""
    content = zlib.decompress(content)
    end = 4 + int.from_bytes(content[:4], "little")
    index, *texts = map(json.loads, content[4:end].split(b"\n"))
    steps = np.frombuffer(content[end:], np.uint8).reshape(4, -1).T.copy().view("<u4").ravel()
    arrays = np.split(steps.cumsum(dtype="<u4").view("<f4"), np.cumsum(index["lengths"], dtype=int))
    pieces = [(texts[text], np.concatenate([[], *(arrays[n] for n in own)])) for text, *own in index["pieces"]]
    return [
        {name: pieces[frame[n]] for name, n in index["names"].items() if frame[n] is not None}
        for frame in index["frames"]
    ]


def scenes_of(page):
    """With their frames."""
    scenes = json.loads(re.search(rb'id="contents">(.*?)</script>', page)[1])["scenes"]
    _, *parts = re.findall(rb'class="part">(.*?)</script>', page)
    return [scene | {"frames": unpacked(base64.b64decode(parts[scene["recording"]]))} for scene in scenes]


def curves_of(frame, plot):
    value, points = frame[f"usual {plot}"]
    return {each["label"]: (points[slice(*each["x"])], points[slice(*each["y"])]) for each in value["plot"]["curves"]}
