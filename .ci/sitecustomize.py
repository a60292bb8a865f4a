"""In the environments of .ci/newest, our own deprecated calls are errors in servers and workers too, as in pytest."""

import warnings

for category in (DeprecationWarning, PendingDeprecationWarning, FutureWarning):
    warnings.filterwarnings("error", category=category, module=r"(pmdft|pmdft_core)\b")
