using System.Collections.ObjectModel;
using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Optimization;

/// <summary>
/// A model as a function of its decisions, after their checks. The search sees each decision in a unit of its own, near the
/// width of its range, and a power of two so that bounds stay exact.
/// </summary>
internal sealed class DecisionModel
{
    /// <summary>A step costs about the cube of this.</summary>
    private const int MostDecisions = 2000;

    private readonly IStochasticModel model;
    private readonly HashSet<string> names = [];

    public DecisionModel(
        IStochasticModel model,
        IReadOnlyList<Decision> decisions,
        IReadOnlyList<LinearConstraint> constraints,
        EstimatorOptions? options,
        CancellationToken cancellation)
    {
        (this.model, Options, Cancellation) = (model.At(ReadOnlyDictionary<string, double>.Empty), Checked(options), cancellation);
        Decisions = Limits.Rows(decisions, MostDecisions, nameof(decisions));
        Dictionary<string, double> declared = Declared(this.model, cancellation);
        foreach (Decision decision in Decisions)
        {
            Require(decision?.Parameter is not null, nameof(decisions), () => "A decision or its name is null. Name one of the model's parameters.");
            Require(declared.ContainsKey(decision!.Parameter), nameof(decisions), () => ParameterValues.Unknown(decision.Parameter, declared.Keys));
            Require(names.Add(decision.Parameter), nameof(decisions), () => $"{Text.Name(decision.Parameter)} is decided twice. Give it one range.");
            RequireRange($"Decision {Text.Name(decision.Parameter)}", decision.Low, decision.High, nameof(decisions));
        }

        double[] start = Array.ConvertAll(Decisions, one => Math.Clamp(declared[one.Parameter], one.Low, one.High));
        Units = [.. Decisions.Zip(start, Unit)];
        (int Index, double[] Row, (double, double) Limits)[] rows =
            [.. constraints.Select((constraint, index) => Row(constraint, index, declared)).Where(row => Dense.Largest(row.Row) > 0)];
        Feasible = new FeasibleSet(
            Array.ConvertAll(rows, row => row.Row),
            [.. Decisions.Zip(Units, (one, unit) => (one.Low / unit, one.High / unit)), .. rows.Select(row => row.Limits)]);

        start = [.. start.Zip(Units, (value, unit) => value / unit)];
        QuadraticProgram projection = Feasible.Projection(start);
        string Name(int row) => row < start.Length
            ? $"the bounds of {Text.Name(Decisions[row].Parameter)}"
            : $"constraints[{rows[row - start.Length].Index}]";
        Require(projection.IsSolved, nameof(constraints), () => "The constraints are infeasible: no values meet "
            + $"{Text.List(projection.Conflict.OrderBy(row => row < start.Length).Select(Name))} together. Loosen one of them.");
        Start = Feasible.Nearest(start);
    }

    public Decision[] Decisions { get; }

    public double[] Units { get; }

    public FeasibleSet Feasible { get; }

    /// <summary>The feasible point nearest to the declared values.</summary>
    public double[] Start { get; }

    public EstimatorOptions Options { get; }

    public CancellationToken Cancellation { get; }

    public IReadOnlyDictionary<string, double> Named(IEnumerable<double> scaled) => new ReadOnlyDictionary<string, double>(
        new OrderedDictionary<string, double>(scaled.Select((z, i) => KeyValuePair.Create(Decisions[i].Parameter, (z * Units[i]) + 0.0))));

    public string Describe(double[] z) => Text.List(Named(z).Select(pair => $"{Text.Name(pair.Key)} = {Text.Number(pair.Value)}"));

    /// <summary>The model at a point, differentiated in all its parameters or only in the decisions.</summary>
    public IStochasticModel At(double[] z, bool allParameters)
    {
        IStochasticModel moved = model.At(Named(z));
        return allParameters || moved is IUntracedModel ? moved : StochasticModel.Define(m =>
        {
            m.Differentiated = names;
            return moved.Simulate(m);
        });
    }

    /// <summary>A gradient's entries for the decisions, in their units.</summary>
    public LinearizedEstimate[] Scaled(IReadOnlyDictionary<string, Estimate> gradient) =>
        [.. Decisions.Zip(Units, (decision, unit) => unit * gradient[decision.Parameter].Linearized)];

    private static EstimatorOptions Checked(EstimatorOptions? options)
    {
        options ??= new EstimatorOptions();
        options.Validate();
        bool hasErrors = options.Replicates > 1 || (options.Points.IsIndependent && options.SampleSize > 1);
        EstimatorOptions.Require(hasErrors, nameof(options.Replicates), options.Replicates, "at least 2 to optimise, as one gives no error bar");
        return options;
    }

    private static Dictionary<string, double> Declared(IStochasticModel model, CancellationToken cancellation)
    {
        TracedModel traced = model is Simulator simulator ? simulator.Trace() : TracedModel.Trace(StochasticModel.Define(m =>
        {
            m.Graph.Cancellation = cancellation;
            return model.Simulate(m);
        }));
        return traced.ParameterNames.Zip(traced.Theta, (name, node) => (name, node.Value)).ToDictionary();
    }

    /// <summary>Bounds far wider than the start say little of how far the decision will move.</summary>
    private static double Unit(Decision decision, double start)
    {
        (double range, double size) = (decision.High - decision.Low, start == 0 ? 1 : Math.Abs(start));
        double unit = range == 0 || range > 1e12 * Math.Max(size, 1) ? size : start == 0 ? range : Math.Clamp(100 * size, range / 1000, range);
        return Math.ScaleB(1, Math.ILogB(unit));
    }

    private static void RequireRange(string what, double low, double high, string argument) => Require(
        low <= high && low < double.PositiveInfinity && high > double.NegativeInfinity,
        argument,
        () => $"{what} is from {Text.Number(low)} to {Text.Number(high)}, which holds no number. Give a Low that is at most its High.");

    private static void Require(bool holds, string argument, Func<string> message)
    {
        if (!holds)
        {
            throw new ArgumentException(message(), argument);
        }
    }

    /// <summary>A constraint as a row of unit length, or of zeros if it holds whatever is decided.</summary>
    private (int Index, double[] Row, (double, double) Limits) Row(LinearConstraint constraint, int index, Dictionary<string, double> declared)
    {
        const string Argument = "constraints";
        string what = $"{Argument}[{index}]";
        Require(constraint?.Coefficients is not null, Argument, () => $"{what} or its Coefficients is null. Give each parameter's coefficient.");
        RequireRange(what, constraint!.Low, constraint.High, Argument);
        foreach ((string name, double coefficient) in constraint.Coefficients)
        {
            Require(declared.ContainsKey(name), Argument, () => $"In {what}: {ParameterValues.Unknown(name, declared.Keys)}");
            Require(double.IsFinite(coefficient), Argument, () => $"In {what}, {Text.Name(name)} has the coefficient {Text.Number(coefficient)}, which must be finite.");
        }

        double given = constraint.Coefficients.Where(term => !names.Contains(term.Key)).Sum(term => term.Value * declared[term.Key]);
        (double low, double high, double rounding) = (constraint.Low - given, constraint.High - given, 1e-12 * Math.Abs(given));
        double[] row = [.. Decisions.Zip(Units, (decision, unit) => unit * constraint.Coefficients.GetValueOrDefault(decision.Parameter))];
        double length = Dense.Length(row);
        Require(length > 0 || (low <= rounding && high >= -rounding), Argument, () =>
            $"The constraints are infeasible: {what} involves no decision, and its sum, {Text.Number(given)}, is outside its limits. Loosen it.");
        return length > 0 ? (index, Dense.Scaled(1 / length, row), (low / length, high / length)) : (index, row, default);
    }
}
