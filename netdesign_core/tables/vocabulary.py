"""The words that people give to columns, and write in cells."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


SOURCE = _words(
    "source src from ego sender caller origin nominator respondent follower citing mentor giver lender "
    "von quelle origen origem desde fuente"
)
TARGET = _words(
    "target tgt trg dst dest destination to alter receiver recipient callee nominee nominated followee"
    " followed cited mentee borrower nach ziel destino cible hasta"
)
PERSON = _words(
    "id name unit node vertex person people user student pupil participant member household hh hhid subject "
    "respondent ego actor employee individual resident child email label nombre nom"
)
FRIEND = _words(
    "friend friends nominee nominees nomination nominations alter alters contact contacts peer peers"
    " neighbour neighbours neighbor neighbors choice partner buddy colleague colleagues amigo ami freund"
)
GROUP = _words(
    "group room class classroom team club dorm house section school village course cluster department"
)
WEIGHT = _words("weight weights wt w strength value count frequency freq gewicht peso poids")
PRESENCE = _words("is are link linked edge tie connected connection friend friends knows")
TIME = _words("time timestamp date datetime ts t year day month week created when wave")
COUNTER = _words("index idx row rowid no nr unnamed")
OTHER = _words(
    "link edge tie type kind relation relationship arm treatment outcome age sex gender duration score notes"
)
HOUSEHOLD = _words("household hh hhid family")
_OTHER_PLACES = _words(
    "vil vill villageid site community comm ward hamlet district town city region camp cohort grade schoolid "
    "classid network interview case session firm office hospital clinic dorf schule klasse ecole escuela "
    "aldea"
)
PLACE = GROUP | HOUSEHOLD | _OTHER_PLACES
ROUND = TIME | _words("round visit event period phase survey instance")
RELATION = _words("relation relations relationship type kind layer sign tie valence")
NEGATIVE = _words(
    "dislike dislikes disliked least avoid avoids avoided enemy enemies hate hates conflict conflicts "
    "bully bullies bullied reject rejects rejected negative neg distrust distrusts foe foes rival rivals "
    "fight fights worst unfriendly difficult annoy annoys argue not dont wouldn never"
)
_KNOWN = SOURCE | TARGET | PERSON | FRIEND | GROUP | WEIGHT | TIME | OTHER
_ORDINALS = _words("a b c d e i j u v x y one two three first second third fourth fifth st nd rd th")
_FILLER = _words("id name node user person unit vertex no nr number code label address")

MISSING = _words("na n/a #n/a nan null none nil - -- – — . ?")
NON_ANSWER = (
    r"(?i)^(i )?((do ?n.?t|do not|can.?t|cannot) (know|remember|say|have( any.*)?)|dk|idk|dunno|refused?"
    r"|refusal|not (sure|applicable|asked|answered)|no (answer|response|friends?|idea|body)|no-?one|no|nil"
    r"|nothing|unknown|unsure|missing|skip(ped)?|blank|others?|every ?(one|body)|all( of them)?|myself"
    r"|any ?(one|body)|(prefer|rather) not.*|none of .*|x{1,3}|\?+|n\.a|ns/nc|no s[eé]|nadie|personne"
    r"|niemand|wei(ss|ß) nicht)[.!]?$"
)
TICKED = r"(?i)^(1|1\.0|x|y|yes|true|checked|selected|on|ja|oui|s[ií]|sim|✓|✔)$"
UNTICKED = (
    r"(?i)^(0|0\.0|n|no|false|unchecked|(not |un)selected|off|nein|non|não|never|none|not at all|na|n/a|nan"
    r"|-+|\.|-[0-9]+|(i )?(do not|don.t) know.*)$"
)
MISSING_VALUE = r"(?i)^(na|n/a|nan|null|\?)$"  # In a matrix, where a dash or a dot means no link.
TOTAL = re.compile(
    r"((grand|sub|row|column) ?)?(totals?|sum|summe|gesamt|totaal|totale|итого|合计|合計):?", re.I
)


def tokens(name: str) -> list[str]:
    """The words and numbers of "FromNodeId", "user_a" or "Friend 1", in lower case."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name[:200]))
    words: list[str] = []
    for word in re.findall(r"[^\W\d_]+|[0-9]+", spaced.casefold()):
        parts = re.fullmatch(r"(from|to|source|target)?(node|user)?(id|name)?", word)
        words += filter(None, parts.groups()) if parts else [word]
    return words


def mentions(name: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(tokens(name))


def is_negative(name: str) -> bool:
    """Whether a relation or a survey's question is about disliking, avoiding and the like."""
    name = re.sub(r"\(.*?\)|(?i:at least|if (you do )?not|(do not|don.t) (include|name|list))", "", name)
    is_negative_number = re.fullmatch(r"-[0-9.]*", name) is not None
    return is_negative_number or mentions(re.sub("n['’]t\\b", " not", name), NEGATIVE)


def means(name: str, words: frozenset[str]) -> bool:
    """Whether the name is one of the words, give or take "id" or "name": "source_id" is, "source_age" not."""
    return mentions(name, words) and set(tokens(name)) <= words | _FILLER


def stem(name: str) -> tuple[str, ...]:
    return tuple(word for word in tokens(name) if not word.isdigit() and word not in _ORDINALS)


def is_known(name: str) -> bool:
    words = stem(name)
    return bool(words) and "@" not in name and sum(word in _KNOWN for word in words) > len(words) / 2


def is_header(cells: Sequence[str]) -> bool:
    cells = [cell for cell in cells if cell]
    return bool(cells) and (named_ends(cells) is not None or sum(map(is_known, cells)) > len(cells) / 2)


def numbered_columns(names: Sequence[str]) -> list[list[int]]:
    """Sets of columns whose names differ only in a number or a letter, such as "Friend 1" and "Friend 2"."""
    families = defaultdict(list)
    for index, name in enumerate(names):
        if stem(name):
            families[stem(name)].append(index)
    return [family for family in families.values() if len(family) > 1]


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns of the two ends of a link, if their names tell."""

    def first(words: frozenset[str]) -> int | None:
        found = [index for index, name in enumerate(names) if means(name, words)]
        return min(found, key=lambda index: len(tokens(names[index])), default=None)

    source, target = first(SOURCE), first(TARGET)
    if source is not None and target is not None:
        return source, target
    for family in numbered_columns(names):
        if len(family) == 2 and set(stem(names[family[0]])) <= PERSON | FRIEND:
            return family[0], family[1]
    return None
