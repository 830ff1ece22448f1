"""Where the papers are wrong or silent, and what farmcap does there. docs/errata.md is written from this."""

ERRATA = {
    "Sakaimbo and Pederson (2009)": (
        "They do not list their final inputs. The defaults are inferred: the PD of 0.8% from Figure 3's default "
        "point, the LGD distribution from Figure 5, and the rest from the text.",
        "Their dialog shows the sensitivities as magnitudes. The model needs opposite signs for downturn LGD.",
        "Appendix A lacks 1978 to 1980, so 1977 to 1981 is not a yearly change. The 54 Minnesota changes have a mean "
        "of 6.0089% and an sd of 9.6540%. Table 1's change for 1982 is Appendix A's for 1983.",
        "Table 1 has 3 defaults in 1982 and 14 in 1986, where our inputs give 5.7 and 14.9. Appendix A's own change "
        "for 1982, -0.70%, gives 3.2.",
        "At Table 2's baseline they report an expected loss of 0.73 and an implied LGD of 24%. Our inputs give 0.99 "
        "and 42%, so they are harsher than the paper's were.",
        "Their 300 scenarios cannot estimate a 99.9th percentile. Converged, our capital at that level is higher in "
        "every row of Table 2: 67.3 against 44.52 in the last.",
        "Three of Table 2's twelve gaps in capital are too large for sampling noise, so our inferred inputs are the "
        "likelier cause. They are the printed 7.71, 8.09 and 12.09, against our 11.5, 20.8 and 16.8. Under 5% of "
        "300-scenario runs on our inputs come out so low, and under 1% with a Latin hypercube, which they used. With "
        "one, the last row's 44.52 is as unlikely.",
        "Equation 9 needs a default in every year. The binomial likelihood is the default; equation 9 counts half a "
        "default in a year without one, and warns.",
        "After equation 16 the text divides the yearly mean by the root of the LGD correlation, and the formula does "
        "not. The text is followed.",
        "Table 1 cannot calibrate the borrower-specific sensitivities: they do not change the default rate.",
    ),
    "Brester and Watts (2018)": (
        "Table 1's 0.1010, for three loans at 0.20, is a misprint of 0.1100.",
        "The text's single-loan reserve of 0.1625 rounds z; exactly it is 0.16302.",
        "At a correlation of 1 they give the single loan's reserve, although their formula tends to 0.1442 for a "
        "large book. CAPRESERVE does the same, so it jumps there.",
        "Their beta lies on 0 to 1 in units of mean funds. CAPRESERVE divides by the mean and multiplies back, so "
        "that dollars work.",
        "Table 2 squares the correlation within sectors where Appendix B does not, and so understates capital by up "
        "to 27%. The appendix is the default, and the method printed gives the table.",
        "Equation D.24 gives 0.492 where Table 3 prints 0.51.",
    ),
    "Katchova and Barry (2005)": (
        "Their tables use z rounded to 1.64, 2.33 and 2.58. With exact z the 1% unexpected loss is 2.308%, and not "
        "2.313%.",
        "They use asset correlation as default correlation, with a normal tail. Their 99% VaR of 2.59% is 1.36% by "
        "Vasicek's formula, which is shown beside it.",
        "They count 16,049 farm-years as loans. The workbook counts farms.",
        "Equations 4 and 16 are different distances to default: MERTONPD has the first, and KMVPD the second.",
        "Their summary calls the two PDs expected losses.",
    ),
    "Deng (2005)": (
        "Equation 3.5 has no half before k, and 4.10 has one. MEANVARIANCE offers both.",
        "Equation A.1 scales the variance by the price, and not its square, so the k of equation 4.12 is for a pound "
        "of milk. The workbook's k is for a dollar.",
        "Table 4.2's slope of -0.175 appears to be in dollars already, since equation 4.9 gives about -1.16 pounds a "
        "point. The table multiplies it by the price again, so the workbook's liabilities are about seven times as "
        "large. The table's 18 liabilities reproduce only on that slope, and so are no evidence for the workbook's. "
        "Those for two contracts follow from -0.175 too, to 0.7%, and not from the slopes in its note.",
        "Equation 4.9 has milk falling on days cooler than an index of 66. By default it is held level there.",
        "Table 4.4's uninsured values do not match their risk premiums, and 5% or 10% is more than the worst season "
        "loses. The defaults are 0.5%, 1% and 2%.",
        "The kernel's bandwidth and chapter 5's k are not given. Silverman's rule is used, and k is illustrative.",
        "Tables 4.3 to 4.5, 5.3 to 5.7 and the differences in mobility need private data, so they cannot be "
        "reproduced.",
        "Table 6.1 prints a weight of 0.10 for all five ratios, which cannot reach its own classes. Equal weights "
        "are used; the original's could not be confirmed.",
        "Equation 6.4 needs the inverse of the eigenvectors, and not their transpose.",
        "Table 6.3's regression on logarithms fails on any empty cell. Its rate ratios are estimated by Mantel and "
        "Haenszel's method.",
    ),
    "Yan, Barry, Paulson and Schnitkey (2009)": (
        "Table 1 has misprints. Class 3's PD is 0.08% to 0.14%; efficiency is 0.35 to 0.40 in class 2 and 0 to 0.05 "
        "in class 9; liquidity in class 10 is below 0.6; and the return on assets is -4% to -2% and -6% to -4% in "
        "classes 8 and 9.",
        "Table 1's footnote adds debt service to repayment capacity, so that a farm with nothing left to pay it "
        "scores 1. Here 1 means that it is just covered.",
        "Equation 6 is a covariance, and is divided by the sds here. Equation 9's double sum is over different "
        "classes, with default correlations, and describes one farm of each class.",
        "Table 2 leaves the LGDs of classes 1 to 3 blank, and Table 8 reproduces with those as 0, but for a gap of "
        "0.3% in the second threshold's UL. The workbook gives those classes the overall 23.91%, since a default there "
        "would not be free. That raises Table 8's figures by up to 2%.",
        "In a Gaussian copula the simulated PD equals its threshold. Table 6's 2.612% against 1.73% does not.",
        "The semi-parametric 3SLS is not specified. The second lag is the first one's instrument here.",
        "With 9 years and 7 classes, independent classes give a likelihood ratio of about 35, so their 39.02 is weak "
        "evidence. The verdict here allows for that, and a test that shuffles the years is added.",
    ),
}


def errata_page() -> str:
    opening = "<!-- Written by `farmcap build` from pysrc/farmcap/validation/errata.py. -->\n\n"
    sections = [f"## {paper}\n\n" + "".join(f"- {point}\n" for point in points) for paper, points in ERRATA.items()]
    return "\n".join([opening + "# Where the papers are wrong, or silent\n", *sections])
