"""Simulated descriptions of work orders in several trades and languages, each with the part that it names."""

import random

ENGLISH = (
    "Replace {};Replaced {};{} failed;{} worn, replaced;c/o {};{} u/s;Renew {} - see notes;{} noisy;"
    "Fit new {};{} knackered;Repair {} per Dave;{} faulty, changed by Priya;Bay 4: {} damaged",
    "Call back;No fault found;See notes;Weekly check;Meeting;Not working",
)
GERMAN = (
    "{} getauscht;{} defekt;Austausch {};{} erneuert;{} verschlissen, ersetzt;"
    "Störung {};{} hinüber;{} gewechselt",
    "Rückruf;Kein Fehler;Siehe Bemerkung;Besprechung",
)
FRENCH = (
    "Remplacement {};{} HS;Changer {};{} à remplacer;Réparation {} urgent;{} en panne",
    "RAS;Rappel client;Voir note",
)
# The ways to write one part are parted by "|".
TRADES = {
    "lifts": (
        ENGLISH,
        "door motor|door mtr;door roller|door rollers;door lock;door belt;landing button|landing btn;"
        "hoist rope|hoist ropes;brake shoe|brake shoes;guide shoe;main contactor;encoder;light curtain;"
        "overspeed governor|overspeed gov;emergency battery|emerg battery|emergency batteries",
    ),
    "chillers": (
        ENGLISH,
        "compressor|compr;condenser fan|cond fan;condenser coil|cond coil;evaporator coil|evap coil;"
        "expansion valve|exp valve;flow switch;pressure switch|press switch;oil filter;oil pump;"
        "filter drier;crankcase heater;temperature sensor|temp sensor",
    ),
    "buses": (
        ENGLISH,
        "brake pad|brake pads|brk pads;brake disc|brake discs;alternator;starter motor|starter mtr;"
        "wiper blade|wiper blades;wiper motor;water pump;fuel pump;fan belt|fanbelt;tyre|tyres;"
        "wheel bearing|wheel brg;shock absorber|shock abs;headlamp|head lamp",
    ),
    "food lines": (
        ENGLISH,
        "conveyor belt|conv belt;conveyor motor|conv mtr;filler nozzle|filler nozzles;filter;"
        "slicer blade|slicer blades;sealing jaw|sealing jaws;mixer seal;mixer bearing|mixer brg;"
        "gearbox|gear box;print head|printhead;metal detector;vacuum pump|vac pump",
    ),
    "German": (
        GERMAN,
        "Keilriemen;Zahnriemen;Motorlager|Motor Lager;Ölfilter|Oelfilter;Luftfilter;"
        "Lichtschranke|Lichtschranken;"
        "Hydraulikpumpe|Hydr. Pumpe|Hydraulik Pumpe;Hydraulikschlauch|Hydraulikschläuche;Getriebe;"
        "Magnetventil|Magnetventile;Gleitringdichtung;Kupplung",
    ),
    "French": (
        FRENCH,
        "courroie|courroies;roulement moteur|roulement du moteur|rlt moteur;filtre à huile|filtre huile;"
        "filtre à air;pompe à eau;vérin|verin;capteur de pression|capteur pression;réducteur;électrovanne",
    ),
}
# Many parts, each of them rare, that share their words.
MACHINES = "mixer oven conveyor palletiser boiler dryer crusher blower labeller hoist washer kiln"
PIECES = "bearing seal motor coupling belt sensor valve filter guard gearbox"
TRADES["whole plant"] = (
    ENGLISH,
    ";".join(f"{machine} {piece}" for piece in PIECES.split() for machine in MACHINES.split()),
)


def made_up_orders(trade: str, count: int, seed: int = 0) -> tuple[list[str], list[str | None]]:
    """Texts and their true parts. A tenth name no part, and a tenth of the rest have a typing error."""
    rng = random.Random(seed)
    (frames, unclear), listed = TRADES[trade]
    parts = [part.split("|") for part in listed.split(";")]
    texts: list[str] = []
    truth: list[str | None] = []
    for ways in rng.choices(parts, [1 / (rank + 3) for rank in range(len(parts))], k=count):
        if rng.random() < 0.1:
            texts.append(rng.choice(unclear.split(";")))
            truth.append(None)
            continue
        name = ways[0] if rng.random() < 0.6 else rng.choice(ways)
        if rng.random() < 0.1:
            name = mistyped(name, rng)
        if rng.random() < 0.2:
            name += rng.choice([" #", " ", " no. "]) + str(rng.randint(1, 4))
        text = rng.choice(frames.split(";")).format(name)
        texts.append(text.upper() if rng.random() < 0.3 else text)
        truth.append(ways[0])
    return texts, truth


def mistyped(text: str, rng: random.Random) -> str:
    """The text with a letter lost, doubled, changed or swapped with the next."""
    at = rng.randrange(1, len(text) - 1)
    first, second = text[at], text[at + 1]
    slip = rng.choice([second, first * 2 + second, rng.choice("aeinrst") + second, second + first])
    return text[:at] + slip + text[at + 2 :]
