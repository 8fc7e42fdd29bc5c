using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>A warning. Every one is worded here. Those that start in lower case are about a row, and follow its name.</summary>
internal sealed record Finding
{
    private Finding(string words) => Words = words;

    public string Words { get; }

    // The model.
    public static Finding TiedComparison(string[] parameters) => new(
        $"A comparison is an exact tie in some samples, and {Text.Names(parameters)} would break it, so the result jumps there "
        + "and has no derivative. The one reported holds on the side where the tie stands. Move the parameter off the tie, "
        + "such as from 3 to 2.5.");

    public static Finding TiedBranches(string[] parameters) => new(
        $"Two branches tie exactly in some samples, and {Text.Names(parameters)} would break the tie, so the result may have a "
        + "kink here. The gradient is the one found just beside it, at slightly larger parameters.");

    public static Finding SharedBoundary(string[] parameters) => new(
        $"Two conditions share a boundary, and {Text.Names(parameters)} would part them, so the result may have a kink here. "
        + "The gradient is one found just beside it. Move a parameter a little to choose the side.");

    public static Finding NoSpread(IReadOnlyList<string> inputs) => new(
        $"At these parameters {Text.Names(inputs)} {(inputs.Count == 1 ? "has" : "have")} no spread. "
        + "A derivative that would give one some is that of its mean.");

    public static Finding CountIsCut(string input, int terms, double chance) => new(
        $"A loop adds at most {Text.Count(terms)} terms, but its count {Text.Name(input)} is larger with probability "
        + $"{Rough(chance)}, and those terms are lost. Use ModelBuilder.RandomSum, which chooses the bound.");

    public static Finding SeparateValues { get; } = new(
        "The output takes separate values, so its density is zero between them. "
        + "The CDF's gradient shows how their probabilities change, but not how the values move.");

    // The options.
    public static Finding OfPoints(string caveat) => new(caveat);

    public static Finding NoErrorBar(bool independent) => new(independent
        ? "One sample gives no error bar, so standard errors are NaN."
        : "One replicate of dependent points, such as Sobol's, gives no error bar, so standard errors are NaN. "
            + "Use at least 2 replicates; 16 is usual.");

    public static Finding ForeignMethod(IDerivativeMethod method) => new(
        $"{Text.Plain(method.GetType().Name)} is not one of the library's methods, so AutomaticMethod ran in its place. "
        + "To supply a method, implement IWeightBuilder or ISmoother and pass it to GlrMethod or ConditionalMethod.");

    public static Finding ToleranceMissed(double excess, long? budget) => new(
        $"The tolerance was not reached {(budget is null ? "by these samples" : $"within the budget of {Text.Count(budget.Value)} samples")}: "
        + $"the widest interval is {Text.Number(Math.Round(excess, 2))} times what was asked. "
        + "An estimate near zero needs an AbsoluteTolerance.");

    public static Finding SlowBuild { get; } = new(
        "This program was compiled ahead of time without AVX2, which leaves the estimates as good but several times slower. "
        + "Set IlcInstructionSet to x86-64-v3 in its project file.");

    // The automatic method.
    public static Finding Unconfirmed(string disagreement) => new(
        $"No estimator agrees with the check on the model as written: {disagreement}. Do not rely on this result. "
        + "The model may have no derivative at these parameters; move them a little, or use more samples.");

    public static Finding MissedRegion(double share) => new(
        $"An independent search found about {Math.Round(100 * share)}% of the tail in places that the samples all but never visit, "
        + "so the tail may be understated by about that much. Use more samples, or estimate each failure mode apart.");

    public static Finding TooManyRegions { get; } = new(
        "The tail has more regions than the search can list, so it may be understated, and by much. Estimate the system's parts apart.");

    public static Finding TailUndefined(string failure) => new(
        $"The tail was not sampled on its own, because that failed: {failure}");

    public static Finding SmoothedQuantile { get; } = new(
        "the output takes very many separate values, so this quantile moves in tiny steps; "
        + "the gradient is that of the smooth curve through them.");

    public static Finding Unsettled { get; } = new(
        "the estimate keeps changing as its step narrows, so the density may be unbounded there and the error bar too small.");

    public static Finding Unreached(double bound) => new(
        $"neither the samples nor a search reached this far, so the probability beyond it is only known to be under about {Rough(bound)}, "
        + "and its gradient is unknown.");

    public static Finding OutOfRange { get; } = new("the output never gets past this value, so the probability is exact.");

    // Named methods.
    public static Finding KernelBias(double bandwidth) => new(
        $"A kernel estimate is biased at any finite sample size (here the bandwidth is {Text.Number(bandwidth)}), "
        + "and the error bars leave that bias out.");

    public static Finding DifferenceBias { get; } = new(
        "Finite differences are biased by the curvature over the step, and the error bars leave that bias out.");

    public static Finding StepTooLarge(string parameter, double value, double step) => new(
        $"The result changes at quite different rates above and below {Text.Name(parameter)} = {Text.Number(value)}, "
        + $"so a step of {Text.Number(step)} may be too large. Give FiniteDifferenceMethod a smaller one.");

    public static Finding DensityDifferenced(double step, string reason) => new(
        $"The density's derivatives are central differences over at most z ± {Text.Number(step)}, because {reason}. "
        + "They are biased where the density bends sharply within that range; the other results are not.");

    public static Finding SmoothsIndicatorsOnly(ISmoother smoother) => new(
        $"{smoother.GetType().Name} smooths indicators, so it was used for quantiles alone; the other measures use pathwise derivatives.");

    public static Finding UnboundedDensity { get; } = new(
        "The conditional density is unbounded and may have infinite variance, so the error bars may be too small. "
        + "Integrate out another input, or use AutomaticMethod.");

    public static Finding UnboundedWeights(string input, bool secondOrder) => new(
        $"The GLR weights for {(secondOrder ? "the density's derivatives" : "the density")} grow so fast at an end of the range "
        + $"of {input} that their variance may be infinite, so the error bars may be too small. "
        + "Choose other inputs, or use AutomaticMethod.");

    public static Finding InconsistentIpa { get; } = new(
        "unbatched IPA is not consistent here, because the pathwise derivative is not a function of the output. "
        + "More samples will not shrink its error; use batches.");

    public static Finding ThinBatches(int fewest) => new(
        $"a batch has under {fewest} samples in the tail, so batched IPA is biased. Use fewer batches or more samples.");

    public static Finding HeavyRatios { get; } = new(
        "a sum of ratios divides by densities that are near zero in the tail, so it is heavy-tailed and its error bar is unreliable.");

    // Rows that rest on few samples.
    public static Finding HeavyTerms { get; } = new(
        "a few samples dominate the sum (heavy-tailed weights, or a rare event), so the error bar may be too small. "
        + "Use more samples or another method.");

    public static Finding ThinTail(double needed, long samples) => new(
        "too few samples lie in the tail for the estimate or its error bar to be trusted. "
        + $"It needs at least {Text.Count(needed)} samples, and the run has {Text.Count(samples)}.");

    public static Finding AllAlike { get; } = new(
        "every sample gave the same value, so a rarer outcome would go unseen; an error bar of 0 is no proof.");

    public static Finding InfiniteVariance { get; } = new(
        "the output's tail looks so heavy that its variance may be infinite, and perhaps the measure too, "
        + "so the error bar may be too small.");

    public static Finding WeightBeyondSample { get; } = new(
        "much of the weight lies beyond the most extreme sample, so the estimate is biased toward the middle and the measure "
        + "may be infinite. Use more samples or a milder distortion.");

    public static Finding LostDensity { get; } = new(
        "the density cannot be told from zero, so the gradient and its error bar are unreliable. Use more samples or another method.");

    public static Finding DensityNearZero { get; } = new("the density cannot be told from zero.");

    public static Finding NoDensitySeen { get; } = new(
        "no sample added to the density, so it is zero or too small for this many samples to show; its error bar of 0 is no proof.");

    // Atoms and gaps.
    public static Finding InAtom(double atom, double probability) => new(
        $"the quantile is {Text.Number(atom)}, an atom of probability {Rough(probability)}, "
        + "so its gradient is the rate at which that value moves.");

    public static Finding AtomEdge(double low, double high) => new(
        "the level is within sampling error of the atom's edge, so the quantile may be anywhere "
        + $"from {Text.Number(low)} to {Text.Number(high)}; the error bars cover that.");

    public static Finding AtomUnderWeights { get; } = new("weights do not show whether an atom moves, so it is taken not to.");

    public static Finding SplitAtom(double atom, string[] parameters) => new(
        $"the tail starts at {Text.Number(atom)}, a value that outcomes share although {Text.Names(parameters)} would move "
        + "them differently, so the shortfall has a kink. The derivative reported lies between those for a rise and for a fall.");

    public static Finding GridAtom { get; } = new(
        "the output has an atom, so the CDF jumps and has no derivatives; those reported hold just above it.");

    public static Finding Gap(double low, double high) => new(
        "the level is within sampling error of a gap in the output's values, so the quantile may be anywhere "
        + $"from {Text.Number(low)} to {Text.Number(high)}, and a parameter may make it leap. "
        + "The error bars cover both sides; for a gradient, use a level clear of the gap.");

    public static Finding AbruptDensity(bool widened) => new(widened
        ? "the density or the gradient changes abruptly within sampling error of this level, as between two modes or at the "
            + "edge of an atom. The error bars are widened to cover both sides; more samples may narrow them."
        : "the density changes abruptly within sampling error of this level, so the error bars may be too small. "
            + "Use more samples, or another level.");

    public static Finding AtRows(IEnumerable<string> rows, Finding finding) => new($"At {Text.List(rows, 5)}: {finding.Words}");

    private static string Rough(double value) => FormattableString.Invariant($"{value:G3}");
}
