namespace GlrSensitivity.Estimation;

/// <summary>
/// The parts of an error that replicates do not show. They are carried through every ratio and difference, the signed ones
/// with their signs so that what cancels does cancel, and are combined only here.
/// </summary>
/// <param name="Rounding">Of arithmetic, the special functions and the solvers.</param>
/// <param name="Bias">Signed: of a kernel, a difference or a grid.</param>
/// <param name="Grain">Signed: one sample's worth, for a count that every scramble of a named method may agree on.</param>
/// <param name="Unseen">What lies beyond the sample, or across a gap that the level may have passed.</param>
internal readonly record struct ErrorBudget(double Rounding = 0, double Bias = 0, double Grain = 0, double Unseen = 0)
{
    public double Total => double.Hypot(double.Hypot(Rounding, Bias), double.Hypot(Grain, Unseen));

    public static ErrorBudget operator +(ErrorBudget a, ErrorBudget b) =>
        new(a.Rounding + b.Rounding, a.Bias + b.Bias, a.Grain + b.Grain, a.Unseen + b.Unseen);

    public static ErrorBudget operator *(double factor, ErrorBudget budget)
    {
        // A part that is absent stays so, even under an infinite slope.
        double Signed(double part) => part == 0 ? 0 : factor * part;
        return new(Math.Abs(Signed(budget.Rounding)), Signed(budget.Bias), Signed(budget.Grain), Math.Abs(Signed(budget.Unseen)));
    }
}
