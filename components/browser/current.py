"""A dashboard's present choices, which the browser and any Python thread may change."""

import asyncio
import json
import threading
from collections.abc import Callable

from .choices import Choices
from .messenger import Messenger

Change = Callable[[Choices], tuple[Choices, list[str]]]  # gives the next choices, and notices for the visitor


class Current:
    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.answered: dict[str, int] = {}  # by view, the last request that `choices` includes
        self.lock = threading.RLock()

    async def change_data(self, change: Change) -> list[str]:
        """Make a change that sorts a file, in a thread; again if the choices change meanwhile. Return its notices."""
        while True:
            choices, notices = await asyncio.to_thread(change, before := self.choices)
            await asyncio.to_thread(choices.prepare)
            with self.lock:
                if self.choices is before:
                    self.choices = choices
                    return notices

    def confirm(self, messenger: Messenger) -> None:
        """Send the state ahead of its plots, so that the link never waits for a solve."""
        state, file = self.choices.state, self.choices.file_settings()
        chosen = {"answered": self.answered, "query": state.query(), "state": state.values(), "file": file}
        messenger.send({"chosen": json.dumps(chosen)})
