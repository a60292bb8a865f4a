"""The slow work on a visitor's own data. It runs beside their other commands, and returns notices for them."""

import asyncio
from collections.abc import Mapping
from typing import Any

from pmdft_core import ParameterError

from ..views.fitting import fitted
from ..views.upload import Upload, printable
from .choices import Choices
from .current import Current
from .intake import shared_intake
from .memo import Recalled, recalled
from .messenger import Messenger, RequestId

_OVERTAKEN = "The data or the electrolyte changed during the fit, so its result is not used. Fit again."


async def take_file(current: Current, messenger: Messenger, request: RequestId, offer: Mapping[str, Any]) -> list[str]:
    """Fetch the file that the browser offers, read it, and add it to the choices with the settings of its memo."""
    key, memo, role = (str(offer.get(part, "")) for part in ("key", "memo", "role"))
    notices = []
    try:
        document = await shared_intake().document(offer["size"], lambda *ends: messenger.ask(request, wanted=[*ends]))
        file = Recalled(Upload.of(offer["name"], document, key))
        try:
            file = await asyncio.to_thread(recalled, file.upload, memo, current.choices.state) if memo else file
        except ParameterError as error:
            notices = [str(error)]
        return notices + await current.change_data(lambda before: (before.taking(file, role), []))
    except ParameterError as error:
        return [f"{printable(offer['name'])} is not used: {error}"]
    finally:
        messenger.reply(request, wanted=None)


async def fit_file(current: Current) -> list[str]:
    """Fit the data that are shown, and show the result unless the data or the electrolyte have changed meanwhile."""
    upload, state = current.choices.upload, current.choices.state
    if not upload:
        return []
    result = await fitted(upload, state)

    def change(now: Choices) -> tuple[Choices, list[str]]:
        still_applies = now.upload is upload and upload.basis(now.state) == upload.basis(state)
        return (now.showing(*result), []) if still_applies else (now, [_OVERTAKEN])

    return await current.change_data(change)
