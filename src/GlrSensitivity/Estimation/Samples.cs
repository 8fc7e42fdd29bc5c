using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// Independent outputs of a simulator of your own, with a weight or a derivative for each parameter. Pass it to an
/// estimator in place of a model; the options' points, sample size and seed are then unused. Immutable: it copies its data.
/// </summary>
public sealed class Samples : IStochasticModel, IUntracedModel
{
    private readonly double[][] columns;
    private readonly string[] names;

    private Samples(double[][] columns, string[] names, bool hasWeights)
    {
        this.columns = columns;
        this.names = names;
        HasWeights = hasWeights;
    }

    internal bool HasWeights { get; }

    IStochasticModel IUntracedModel.At(IReadOnlyDictionary<string, double> values) => throw new ModelException(
        "Samples were drawn at one set of parameter values, and cannot be moved to another. Use a model or a Simulator.");

    /// <summary>
    /// Outputs Y that are continuous in the parameters. Add each ∂Y/∂θ with <see cref="WithParameter"/>, or none for the
    /// risk alone.
    /// </summary>
    public static Samples Pathwise(ReadOnlySpan<double> outputs) =>
        new([Checked(outputs, outputs.Length, nameof(outputs))], [], hasWeights: false);

    /// <summary>
    /// Outputs Y and GLR weights w with f(y) = E[1{Y ≤ y} · w]. Add the weight for each ∂F/∂θ, such as a score, with
    /// <see cref="WithParameter"/>. The weights have mean zero, and are centred here.
    /// </summary>
    public static Samples Weighted(ReadOnlySpan<double> outputs, ReadOnlySpan<double> densityWeights) => new(
        [Checked(outputs, outputs.Length, nameof(outputs)), Checked(densityWeights, outputs.Length, nameof(densityWeights))],
        [],
        hasWeights: true);

    /// <summary>These samples and one more parameter, with its derivative or its weight in each sample.</summary>
    public Samples WithParameter(string name, ReadOnlySpan<double> values)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        if (names.Contains(name))
        {
            throw new ArgumentException(
                $"The parameter name {Text.Name(name)} is used twice. Give each parameter a name of its own.", nameof(name));
        }

        double[] column = Checked(values, columns[0].Length, nameof(values), $" of {Text.Name(name)}");
        return new([.. columns, column], [.. names, name], HasWeights);
    }

    Real IStochasticModel.Simulate(ModelBuilder m) =>
        throw new ModelException("Samples cannot be part of another model. Pass them to an estimator themselves.");

    /// <summary>As a model: with derivatives, Y + Σ θ · ∂Y/∂θ at θ = 0.</summary>
    internal TracedModel Trace() => TracedModel.Trace(StochasticModel.Define(m =>
    {
        Real[] data = Array.ConvertAll(columns, _ => new Real(m.Graph.NewData()));
        Real[] parameters = Array.ConvertAll(names, name => m.Parameter(name, 0));
        return HasWeights ? data[0] : data[0] + Real.Sum(parameters.Select((theta, k) => theta * data[k + 1]));
    }));

    internal OutputSurvey Survey()
    {
        int stride = (columns[0].Length / 16_384) + 1;
        return new OutputSurvey([.. columns[0].Where((_, i) => i % stride == 0)]);
    }

    internal EstimatorOptions Adapt(EstimatorOptions options)
    {
        int count = columns[0].Length;
        int batches = options.Errors == ErrorMethod.Linearization ? 1 : options.Replicates;
        EstimatorOptions.Require(
            count % batches == 0, nameof(options.Replicates), batches, $"a divisor of the {count} samples, for {options.Errors}");
        string others = HasWeights ? "" : ", or use KernelMethod or IpaMethod";
        IDerivativeMethod method = options.Method switch
        {
            AutomaticMethod when HasWeights => new GlrMethod(new SampleWeights(columns.Length)) { Centered = true },
            AutomaticMethod or KernelMethod or IpaMethod when !HasWeights => options.Method,
            _ => throw new ModelException(
                $"{options.Method.GetType().Name} cannot be used on these samples. Leave Method out{others}."),
        };
        var rows = new Rows(columns, 0);
        return options with { Method = method, Points = rows, SampleSize = count / batches, Replicates = batches };
    }

    private static double[] Checked(ReadOnlySpan<double> values, int count, string argument, string owner = "")
    {
        if (values.Length == 0 || values.Length != count)
        {
            string wanted = count == 0 ? "at least one" : $"{count}, one for each output";
            throw new ArgumentException($"There are {values.Length} {argument}{owner}, but there must be {wanted}.", argument);
        }

        double[] copy = values.ToArray();
        int wrong = Array.FindIndex(copy, value => !double.IsFinite(value));
        if (wrong >= 0)
        {
            throw new ArgumentException(
                $"{argument}[{wrong}]{owner} is {Text.Number(copy[wrong])}, but every sample must be finite. "
                + "Correct or remove that sample.",
                argument);
        }

        return copy;
    }

    private sealed class Rows(double[][] columns, long offset) : IPointGenerator, IPointSet
    {
        public bool IsIndependent => true;

        public IPointSet CreateSet(long seed, int replicate, int dimensions, long count) => new Rows(columns, replicate * count);

        public void Fill(int dimension, long start, Span<double> destination) =>
            columns[dimension].AsSpan((int)(offset + start), destination.Length).CopyTo(destination);
    }

    private sealed class SampleWeights(int columns) : IWeightBuilder
    {
        public IReadOnlyList<GlrTerm> Build(TracedModel model)
        {
            Real[] data = [.. model.Graph.Sources.Take(columns).Select(node => new Real(node))];
            return [new GlrTerm(data[0], data[1], data[2..])];
        }
    }
}
