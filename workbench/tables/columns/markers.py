"""The texts that mean "no value", in lower case."""

SPREADSHEET_ERRORS = frozenset(
    {"#n/a", "#null!", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#spill!", "#calc!"}
    | {"#error!", "#nv", "#wert!", "#zahl!", "#bezug!", "#valeur!", "#¡div/0!", "#n/d", "err:502"}
)
# Not the name of any real category.
AMONG_WORDS = SPREADSHEET_ERRORS | {"?", ".", "n/a", "nan", "<na>", "\\n"}
# North America, no garage, a null allele: among words these may well be meant.
MAYBE_WORDS = frozenset({"na", "none", "null"})
# Not missing but below a detection limit: such cells are shown, since losing them biases a model.
BELOW_LIMIT = r"<? ?(lo[dq]|bdl|bql|dl|n\.?d\.?|trace)"
AMONG_NUMBERS = (
    AMONG_WORDS
    | MAYBE_WORDS
    | {"-", "--", "---", "–", "—", "−", "..", "...", "…", ":", "*", "**", "??", "_", "nat"}
    | {"n.a.", "n.a", "n/d", "#na", "nil", "missing", "unknown", "not available", "no data"}
    | {"not applicable", "(null)", "(blank)", "blank", "undefined", "k.a.", "-nan", "na_real_"}
    | {"inf", "-inf", "+inf", "infinity", "-infinity", "+infinity", "∞", "-∞"}
    | {"1.#inf", "-1.#inf", "1.#qnan", "-1.#ind"}
)
