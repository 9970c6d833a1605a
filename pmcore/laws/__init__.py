"""Life laws, a file each. Parameters and ages may be arrays, which broadcast."""

from pmcore.laws.base import FAMILIES as FAMILIES
from pmcore.laws.base import LifeLaw as LifeLaw
from pmcore.laws.exponential import Exponential as Exponential
from pmcore.laws.gamma import Gamma as Gamma
from pmcore.laws.loglogistic import LogLogistic as LogLogistic
from pmcore.laws.lognormal import Lognormal as Lognormal
from pmcore.laws.normal import Normal as Normal
from pmcore.laws.weibull import Weibull as Weibull
from pmcore.laws.weibull import power_law as power_law
from pmcore.laws.weibull import weibull_of_mean as weibull_of_mean
from pmcore.laws.weibull_mixture import WeibullMixture as WeibullMixture
