"""The table of rating classes that the copula takes."""

from farmcap.cells.roles import NUMBER, Role
from farmcap.tables.shared.words import layout

_ROLES = (
    Role("class", "class|rating"),
    Role("guideline", "guideline", NUMBER, "pd"),
    Role("historical", "historical", NUMBER, "pd"),
    Role("lgd", "lgd", NUMBER),
    Role("weight", "weight|debt", NUMBER),
)
CLASSES = layout(_ROLES, [[role.key for role in _ROLES]], ids=("class",))
