"""Relaxation times of coupled copies of the spherical p-spin, from the ``iocluster`` tool.

Keywords are the tool's options, with ``_`` for ``-``: see ``iocluster sweep --help``. Bad input raises
``ValueError``, and anything else that stops the tool raises ``RuntimeError``.
"""

from iocluster._folders import fit, read, sweep
from iocluster._points import curves, solve
from iocluster._warnings import ResultWarning

__all__ = ["ResultWarning", "curves", "fit", "read", "solve", "sweep"]
__version__ = "1.0.0"
