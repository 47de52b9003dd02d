"""Restore the capitals, apostrophes and accents that postal lists drop from town names."""

import re
import unicodedata

_WHOLE_NAMES = {
    "Bois D Arc": "Bois D'Arc",
    "Fe Warren Afb": "F. E. Warren AFB",
    "Fort George G Meade": "Fort George G. Meade",
    "Ho Ho Kus": "Ho-Ho-Kus",
    "Jbphh": "Joint Base Pearl Harbor-Hickam",
    "Joint Base Mdl": "Joint Base McGuire-Dix-Lakehurst",
    "La Canada Flintridge": "La Cañada Flintridge",
    "Land O Lakes": "Land O' Lakes",
    "Mac Arthur": "MacArthur",
    "Mc Rae Helena": "McRae-Helena",
    "Pointe A La Hache": "Pointe à la Hache",
    "Ponce De Leon": "Ponce de Leon",
    "Havre De Grace": "Havre de Grace",
    "Ranchos De Taos": "Ranchos de Taos",
    "S Coffeyville": "South Coffeyville",
}
_WORDS = {
    **{word: word.upper() for word in ("Afb", "Cbc", "Jbsa", "Jrb", "Mcbh")},
    "Ft": "Fort",
    "Mt": "Mount",
    "St": "Saint",
    "Natl": "National",
    "Pk": "Park",
}


def tidy(name: str) -> str:
    """
    >>> [tidy(name) for name in ("Mc Lean", "Mckinney", "O Fallon", "King Of Prussia", "Hill Afb")]
    ['McLean', 'McKinney', "O'Fallon", 'King of Prussia', 'Hill AFB']
    """
    if name in _WHOLE_NAMES:
        return _WHOLE_NAMES[name]
    name = " ".join(_WORDS.get(word, word) for word in name.split())
    name = re.sub(r"\bMc ?(\w)", lambda match: f"Mc{match[1].upper()}", name)
    name = re.sub(r"\b([OD]) (?=[A-Z])", r"\1'", name)
    return re.sub(r"(?<= )(Of|On|In|By|The|Or|And|Du|Au)(?= )", lambda match: match[1].lower(), name)


def slug(name: str) -> str:
    """
    >>> slug("Añasco"), slug("Coeur d'Alene")
    ('anasco', 'coeur-dalene')
    """
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return "-".join(re.findall(r"[a-z0-9]+", letters.replace("'", "")))
