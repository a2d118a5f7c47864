"""Writes a problem with any mix of parts as a Solver model, in the ways that people do."""

import numpy as np

from dtp_xl.sheets.areas import column_letters

PLACES = ["Leeds", "Turin", "Lyon", "Oslo", "Porto", "Graz", "Bonn", "Riga", "Gent", "Cork"]
RELATIONS = {"<=": 1, "=": 2, ">=": 3}


def solver_names(plan, objective, constraints, **more):
    names = {"solver_adj": plan, "solver_opt": objective, "solver_typ": 2}
    names["solver_num"] = len(constraints)
    for number, parts in enumerate(constraints, 1):
        for side, part in zip(("lhs", "rel", "rhs"), parts, strict=True):
            names[f"solver_{side}{number}"] = part
    return names | more


class SolverSheet:
    """The plan is a list of routes, or a grid for each product and mode."""

    def __init__(self, case, seed):
        self.case, self.random = case, np.random.default_rng(seed)
        self.cells, self.constraints, self.areas = {}, [], []
        network = "network" in case.parts
        kinds = [["Steel", "Wood"]] * ("products" in case.parts) + [["Road", "Rail"]]
        self.labels = [PLACES, PLACES if network else PLACES[::-1], *kinds][: len(case.shape)]
        regular = not network and len(np.unique(case.routes, axis=0)) == len(case.routes)
        self.listed = not regular or self.chance()
        self.plan, priced = self._list() if self.listed else self._grids()
        self.row = max(row for row, _ in self.cells) + 3
        self.by_name, self.one_by_one = self.listed and self.chance(), self.chance(0.3)
        charges = self._charges()
        self._margins()
        self._limits()
        total = "+".join([*priced, *charges, repr(case.constant)])
        self.cells[self.row, 1], self.cells[self.row, 2] = "Total cost", (f"={total}", 0.0)
        order = self.random.permutation(len(self.constraints))
        constraints = [self.constraints[place] for place in order]
        self.names = solver_names(",".join(self.areas), f"S!B{self.row}", constraints)

    def chance(self, share=0.5):
        return self.random.random() < share

    def rows(self):
        height, width = np.max(list(self.cells), axis=0) + 1
        return [[self.cells.get((r, c)) for c in range(1, width)] for r in range(1, height)]

    def _list(self):
        case, width, end = self.case, len(self.case.shape), len(self.case.routes) + 1
        for k, header in enumerate([*["From", "To", "Kind", "Way"][:width], "Cost", "Flow"], 1):
            self.cells[1, k] = header
        for row, (route, cost) in enumerate(zip(case.routes, case.cost, strict=True), 2):
            values = [*(self.labels[k][item] for k, item in enumerate(route)), float(cost), 0.0]
            self.cells |= {(row, k): value for k, value in enumerate(values, 1)}
        self.columns = [f"{c}2:{c}{end}" for c in map(column_letters, range(1, width + 3))]
        self.areas.append(f"S!{self.columns[-1]}")
        plan = [f"{column_letters(width + 2)}{row}" for row in range(2, end + 1)]
        return plan, [f"SUMPRODUCT({self.columns[-2]},{self.columns[-1]})"]

    def _grids(self):
        case, plan, priced = self.case, [], {}
        height, width = case.shape[:2]
        for (i, j, *rest), cost in zip(case.routes.tolist(), case.cost, strict=True):
            top = 1 + (height + 2) * int(np.ravel_multi_index(rest, case.shape[2:]) if rest else 0)
            title = " ".join(self.labels[k][item] for k, item in enumerate(rest, 2))
            spans = []
            for left, value in ((1, float(cost)), (width + 3, 0.0)):
                self.cells[top, left], self.cells[top + 1 + i, left] = (
                    title or "Plan",
                    self.labels[0][i],
                )
                self.cells[top, left + 1 + j] = self.labels[1][j]
                self.cells[top + 1 + i, left + 1 + j] = value
                first, last = column_letters(left + 1), column_letters(left + width)
                spans.append(f"{first}{top + 1}:{last}{top + height}")
            plan.append(f"{column_letters(width + 4 + j)}{top + 1 + i}")
            priced[spans[1]] = f"SUMPRODUCT({','.join(spans)})"
        self.areas += [f"S!{span}" for span in priced]
        return plan, list(priced.values())

    def _sum(self, line):
        terms = (
            f"{weight:+g}*{cell}" for weight, cell in zip(line, self.plan, strict=True) if weight
        )
        return "".join(terms).replace("+1*", "+").replace("-1*", "-")

    def _name(self, over, key):
        return " ".join(self.labels[k][item] for k, item in zip(over or (), key, strict=False))

    def _block(self, caption, sense, entries):
        """Each entry is a label, the formula of the left side, and the right side."""
        if not entries:
            return
        self.cells |= {(self.row, 2): "Total", (self.row, 3): caption}
        first = self.row + 1
        for row, (label, formula, amount) in enumerate(entries, first):
            amount = (amount, 0.0) if isinstance(amount, str) else float(amount)
            self.cells |= {(row, 1): label, (row, 2): (f"={formula}", 0.0), (row, 3): amount}
        last, self.row = first + len(entries) - 1, first + len(entries) + 1
        for top, end in (
            [(r, r) for r in range(first, last + 1)] if self.one_by_one else [(first, last)]
        ):
            self.constraints.append((f"S!B{top}:B{end}", RELATIONS[sense], f"S!C{top}:C{end}"))

    def _charges(self):
        self.switches, terms = {}, []
        for charge in self.case.charges:
            groups = [
                g for g in self.case.groups(charge.over) if charge.amounts[g[0]] and g[1].any()
            ]
            if not groups:
                continue
            self.cells |= {(self.row, 2): "Open?", (self.row, 3): "Fixed cost"}
            first, links = self.row + 1, []
            for row, (key, line) in enumerate(groups, first):
                label = self._name(charge.over, key) or f"Lane {key[0]}"
                self.cells |= {(row, 1): label, (row, 2): 0.0, (row, 3): float(charge.amounts[key])}
                supply = self.case.margins[0]
                if (
                    charge.over == supply.over
                    and supply.sense == "<="
                    and "network" not in self.case.parts
                ):
                    self.switches[key] = f"B{row}"
                else:
                    links.append((label, self._sum(line), f"=2000*B{row}"))
            cells = f"B{first}:B{first + len(groups) - 1}"
            self.areas.append(f"S!{cells}")
            self.constraints.append((f"S!{cells}", 5, '"binary"'))
            terms.append(f"SUMPRODUCT({cells},{cells.replace('B', 'C')})")
            self.row += len(groups) + 2
            self._block("Link", "<=", links)
        return terms

    def _by_name(self, side, over, key):
        tests = [
            f'{self.columns[side if k == 0 else over[k]]},"{self.labels[over[k]][item]}"'
            for k, item in enumerate(key)
        ]
        return f"SUMIFS({self.columns[-1]},{','.join(tests)})"

    def _margins(self):
        case, (rows, _) = self.case, self.case.margin_rows()
        network = "network" in case.parts
        for k, margin in enumerate(case.margins):
            entries, hubs = [], []
            for key, line in case.groups(margin.over):
                formula = self._by_name(margin.over[0], margin.over, key) if self.by_name else ""
                if network and formula:
                    formula += "-" + self._by_name(1 - k, margin.over, key)
                label, amount = self._name(margin.over, key), margin.amounts[key]
                if (k, key) in rows:
                    switch = k == 0 and self.switches.get(key)
                    amount = f"={amount}*{switch}" if switch else amount
                    entries.append((label, formula or self._sum(rows[k, key]), amount))
                elif k == 0 and (1, key) not in rows:
                    net = line - dict(case.groups(case.margins[1].over))[key]
                    hubs += [(label, formula or self._sum(net), 0)] * bool(net.any())
            self._block(["Supply", "Demand", "Amount"][k], margin.sense, entries)
            self._block("Balance", "=", hubs)

    def _limits(self):
        for limit in self.case.limits:
            weights = 1 if limit.weights is None else limit.weights
            for sense, caption, figures in (
                ("<=", "Most", limit.most),
                (">=", "Least", limit.least),
            ):
                own = [g for g in self.case.groups(limit.over) if not np.isnan(figures[g[0]])]
                if limit.over is None:
                    self.constraints += [
                        (f"S!{self.plan[key[0]]}", RELATIONS[sense], max(float(figures[key]), 0))
                        for key, _ in own
                    ]
                    continue
                entries = [
                    (self._name(limit.over, key) or "All", self._sum(line * weights), figures[key])
                    for key, line in own
                    if (line * weights).any()
                ]
                self._block(caption, sense, entries)
