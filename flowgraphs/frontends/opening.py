"""Opening a device quietly, and saying in one line why it did not open."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from radio_adapters.errors import InputError, RunError


@contextmanager
def opening(driver: str, finder: str) -> Iterator[None]:
    """Hide what a driver prints as it starts, and turn its failure into one line."""
    originals = {stream: os.dup(stream) for stream in (1, 2)}
    try:
        with Path(os.devnull).open("wb") as nowhere:
            for stream in originals:
                os.dup2(nowhere.fileno(), stream)
        yield
    except (InputError, RunError):
        raise
    except ImportError as error:
        raise RunError(f"gr-{driver} is missing ({error}): install GNU Radio with it") from None
    except (RuntimeError, ValueError, LookupError) as error:
        cause = " ".join(str(error).replace("----->", "").split())
        raise RunError(
            f"cannot open the {driver} device ({cause}): "
            f"check its cable and driver, and radio.device.args against `{finder}`"
        ) from None
    finally:
        for stream, original in originals.items():
            os.dup2(original, stream)
            os.close(original)
