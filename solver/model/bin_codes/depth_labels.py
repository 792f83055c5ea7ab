"""What sites call the front and the rear bin of a double-deep lane."""

from collections.abc import Collection

# Each pair has the front first. They are pairs because F is the front beside B, but far beside N.
_WORDS = """f/b f/r n/f v/h v/a av/ar front/back front/rear near/far shallow/deep vorne/hinten
    vorn/hinten avant/arrière avant/arriere voor/achter delante/detrás delante/detras frente/fondo
    frente/fundo davanti/dietro anteriore/posteriore przód/tył ön/arka depan/belakang trước/sau
    передний/задний ближний/дальний 前/后 前/後 浅/深 近/远 手前/奥 앞/뒤"""
_REAR_OF = {frozenset(pair.split("/")): pair.split("/")[1] for pair in _WORDS.split()}


def rear_by_name(labels: Collection[str]) -> str | None:
    """The rear label, if the labels are two words or letters for front and rear."""
    rear = _REAR_OF.get(frozenset(label.casefold() for label in labels))
    return next(label for label in labels if label.casefold() == rear) if rear else None
