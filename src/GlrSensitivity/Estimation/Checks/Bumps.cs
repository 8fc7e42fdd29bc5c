using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>The model as traced, evaluated with its parameters moved, on one set of points.</summary>
internal sealed class Bumps(Problem problem, TailSurvey survey, Func<Sample> points)
{
    /// <summary>The most values that one pass gathers.</summary>
    private const long MostValues = 1 << 21;

    /// <summary>One pass's copies of the model may cost this many operations in all.</summary>
    private const long MostCopied = 1 << 21;

    /// <summary>A model need not be defined on samples that together hold less than this share of the rarest probability.</summary>
    private const double Negligible = 1e-6;

    private readonly Reweighting reweighting = problem.Derivation.Under(survey.Measure);
    private double[]? weights;

    public double[] Weights => weights ?? throw new InvalidOperationException("Nothing has been evaluated yet.");

    private double StandIn => problem.Derivation.Survey.Quantile(0.5);

    /// <summary>The outputs at each multiple of a step, or unmoved for a multiple of zero. They are made as they are read.</summary>
    public IEnumerable<double[]> At(IEnumerable<(ParameterStep? Step, double Multiple)> moves)
    {
        Modeling.TracedModel model = problem.Derivation.Untouched;
        Node output = reweighting.MoveOutputs([model.Y], StandIn)[0];
        using Sample sample = points();
        int most = (int)Math.Max(2, Math.Min(MostValues / sample.Layout.Total, MostCopied / (problem.Cost + 1)));
        foreach ((ParameterStep? Step, double Multiple)[] some in moves.Chunk(most))
        {
            Node Moved((ParameterStep? Step, double Multiple) move) => move.Multiple == 0 ? output : move.Step!.Apply(model, output, move.Multiple);
            double[][] columns = model.Graph.Briefly(() => sample.Collect([.. some.Select(Moved), .. weights is null ? [reweighting.Weight] : Array.Empty<Node>()]));
            weights ??= columns[^1];
            foreach (double[] column in columns.Take(some.Length))
            {
                yield return Patched(column);
            }
        }
    }

    /// <summary>The error for an output that is undefined at the model's own parameters.</summary>
    public Exception Undefined()
    {
        using Sample sample = points();
        return Diagnosis.NotFinite(problem.Derivation.Untouched, sample, null, reweighting);
    }

    private double[] Patched(double[] column) => !Array.TrueForAll(column, double.IsFinite)
        && Weights.Where((_, j) => !double.IsFinite(column[j])).Sum() < Negligible * survey.Measure.Rarest * column.Length
            ? Array.ConvertAll(column, value => double.IsFinite(value) ? value : StandIn)
            : column;
}
