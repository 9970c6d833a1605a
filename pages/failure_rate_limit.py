"""Failure-rate limit: service whenever failures become too frequent, and replace when that stops paying."""

from pmcore.decisions.overhauls.panels import page
from pmcore.ui import show

page.draw("failure_rate")

show.method(r"""
A failure gets a repair that leaves the machine as worn as it was. Whenever the failure rate reaches the limit
$\theta$, a service cuts it to $\rho_i\theta$, and it then grows as it would have. The $N$-th stop is a
replacement. With the law's failure rate $h$, the stops fall at the times $T_i$ where

$$h(T_i) = \theta\,\Big(i - \sum_{j<i}\rho_j\Big).$$

The failures $M$ in one life are the area under the saw-tooth. The plan has the $\theta$ and $N$ that minimise

$$\frac{M\cdot\text{repair} + (N-1)\cdot\text{service} + \text{replacement} + \text{running}}{T_N}.$$

The stoppage cost is added to every stop. Running costs $c_0 + c_1 i + c_2 t$ per unit time, in cycle $i$ and
at the age $t$, make this the paper's Policy 2; without them it is Policy 1. The paper's services leave
$\rho_i = i/(2i+1)$, so the first removes 67% and later ones little over 50%.

Source: Lee, Park and Ahn (2018), *On determining a non-periodic preventive maintenance schedule using the
failure rate threshold for a repairable system*.
""")
