"""Reliability limit: service whenever a failure becomes too likely, and replace when that stops paying."""

from pmcore.decisions.overhauls.panels import page
from pmcore.ui import show

page.draw("reliability")

show.method(r"""
A failure gets a repair that leaves the machine as worn as it was. The $i$-th service leaves a share $a_i$ of
its cycle's age behind, and makes later wear $b_i$ times as fast. So cycle $i$ starts at the age
$A_i = \sum_{k<i} a_k T_k$, and fails $B_i = \prod_{k<i} b_k$ times as often as the law says. It ends when its
reliability has fallen to the limit $R$. With the law's cumulative failure rate $H$, its length $T_i$ solves

$$B_i\,\big(H(A_i + T_i) - H(A_i)\big) = -\ln R.$$

That is also the number of failures to expect in each cycle. The $N$-th stop is a replacement, and the plan
has the $R$ and $N$ that minimise

$$\frac{N(-\ln R)\cdot\text{repair} + (N-1)\cdot\text{service} + \text{replacement} + \text{running}}
{\sum T_i}.$$

The stoppage cost is added to every stop. The paper charges only $(-\ln R)\,R$ repairs and one stoppage a
cycle, which is less than a simulation finds. Its services leave $a_i = i/(7i+1)$, so each removes about 86%
of the wear, and $b_i = (12i+1)/(11i+1)$, so each speeds the wear up by about 9%.

A subsystem last serviced $t$ ago has the reliability $\exp\!\big(-B_i\,(H_k(A_i + t) - H_k(A_i))\big)$ under
its own law $H_k$. Each stop services the few lowest.

Source: Kocer Ozturk and Khaniyev (2024), *Optimal maintenance policy for a Markov deteriorating system under
reliability limit*.
""")
