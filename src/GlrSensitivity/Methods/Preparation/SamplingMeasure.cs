namespace GlrSensitivity.Methods;

/// <summary>
/// Where the inputs' normal scores are drawn from: a mixture of normals, with what their shares leave over unshifted, which
/// bounds the weights (Hesterberg 1995). It is plain data, and free of the parameters.
/// </summary>
/// <param name="components">The shifted parts.</param>
/// <param name="rarest">The smallest probability that it is meant for.</param>
internal sealed class SamplingMeasure(IReadOnlyList<SamplingMeasure.Component> components, double rarest)
{
    /// <summary>Plain sampling visits a point this many standard deviations out hundreds of times in a default run.</summary>
    private const double WithinReach = 2.5;

    public static SamplingMeasure Plain { get; } = new([], 1);

    public IReadOnlyList<Component> Components => components;

    public double Rarest => rarest;

    public bool IsPlain => components.Count == 0;

    public double UnshiftedShare => 1 - components.Sum(component => component.Share);

    /// <summary>The share of the shifted samples that lie where plain sampling seldom goes.</summary>
    public double RemoteShare => IsPlain
        ? 0
        : components.Where(component => component.Distance > WithinReach).Sum(component => component.Share) / (1 - UnshiftedShare);

    /// <summary>The marginal law of some of the inputs, given by the indices of their coordinates.</summary>
    public SamplingMeasure Only(Func<int, bool> kept) =>
        components.All(component => component.Shifts.All(shift => kept(shift.Input)))
            ? this
            : Map(shifts => shifts.Where(shift => kept(shift.Input)).Select(shift => shift with
            {
                Gate = shift.Gate is { } gate && kept(gate.Input) ? gate : null,
                Dependent = shift.Dependent is { } dependent ? dependent with { Factors = Array.FindAll(dependent.Factors, kept.Invoke) } : null,
            }));

    /// <summary>The same mixture with nothing shifted along a unit direction, nor scaled in the inputs that it spans.</summary>
    public SamplingMeasure Across(IReadOnlyDictionary<int, double> direction) => Map(shifts =>
    {
        double along = shifts.Sum(shift => shift.Mean * direction.GetValueOrDefault(shift.Input));
        Dictionary<int, double> means = shifts.ToDictionary(shift => shift.Input, shift => shift.Mean);
        return shifts.Where(shift => !direction.ContainsKey(shift.Input))
            .Concat(direction.Select(part => new Shift(part.Key, means.GetValueOrDefault(part.Key) - (along * part.Value), 1)));
    });

    public SamplingMeasure Map(Func<Shift[], IEnumerable<Shift>> change) => new(
        [.. components.Select(component => component with { Shifts = [.. change(component.Shifts)] })
            .Where(component => component.Shifts.Length > 0)],
        rarest);

    public override string ToString() => IsPlain ? "plain sampling" : components.Count == 1
        ? "importance sampling from a shifted normal"
        : $"importance sampling from a mixture of {components.Count} shifted normals";

    /// <summary>The mean and standard deviation of one input's normal score.</summary>
    /// <param name="Input">The index of its coordinate.</param>
    /// <param name="Mean">Of its score.</param>
    /// <param name="Scale">Of its score.</param>
    /// <param name="Switch">If it is one. The mean and scale then only set its chance.</param>
    /// <param name="Gate">If the shift applies only where a switch's rarer outcome happens.</param>
    /// <param name="Twist">If it is drawn by a <see cref="HazardTwist"/> instead, the factor. The mean and scale then only describe it.</param>
    /// <param name="Dependent">If it is such a switch. The mean then only sets its odds.</param>
    public readonly record struct Shift(
        int Input, double Mean, double Scale, Switch? Switch = null, Gate? Gate = null, double? Twist = null, DependentSwitch? Dependent = null);

    public sealed record Gate(int Input, Switch Switch);

    /// <summary>One normal of the mixture. Inputs that it does not list keep their law.</summary>
    public sealed record Component(double Share, Shift[] Shifts)
    {
        /// <summary>√(2 · its Kullback–Leibler divergence from the plain law): for a pure shift, its length.</summary>
        public double Distance => Math.Sqrt(Shifts.Sum(shift =>
            (shift.Mean * shift.Mean) + (shift.Scale * shift.Scale) - 1 - (2 * Math.Log(shift.Scale))));
    }
}
