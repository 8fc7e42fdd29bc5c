using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace GlrSensitivity.Optimization;

/// <summary>
/// A fit's errors, from the inverse of the observed information (Efron and Hinkley 1978). That is found by differences of the
/// score on common points, along the axes that the scores' own products make uncorrelated and one standard error long.
/// </summary>
internal sealed class Information
{
    /// <summary>In standard errors.</summary>
    private const double Step = 0.2;

    /// <summary>Along an axis with less of the scores' correlation than this, the likelihood does not change.</summary>
    private const double Flat = 1e-9;

    /// <summary>A curvature is used if it is this many times the simulation's error in it.</summary>
    private const double LeastSignal = 10;

    public Information(SearchResult fit)
    {
        Decision[] decisions = fit.Model.Decisions;
        int n = decisions.Length;
        double[][] products = fit.Point.Evaluation.ScoreProducts!;
        double[] scales = [.. decisions.Select((one, i) => one.Low < one.High && products[i][i] > 0 ? 1 / Math.Sqrt(products[i][i]) : 0)];
        Evd<double> correlation = Matrix<double>.Build.Dense(n, n, (i, j) => scales[i] * scales[j] * products[Math.Min(i, j)][Math.Max(i, j)])
            .Evd(Symmetricity.Symmetric);
        ILookup<bool, int> isFlat = Enumerable.Range(0, n).ToLookup(k => correlation.EigenValues[k].Real < Flat);
        double[][] axes = [.. isFlat[false].Select(k =>
            scales.Select((scale, i) => scale * correlation.EigenVectors[i, k] / Math.Sqrt(correlation.EigenValues[k].Real)).ToArray())];
        bool[] open = [.. decisions.Select((one, i) => one.Low < one.High && isFlat[true].Any(k => Math.Abs(correlation.EigenVectors[i, k]) > 1e-3))];

        double[][] covariance = Covariance(fit, axes);
        StandardErrors = [.. covariance.Select((row, i) => open[i] ? double.PositiveInfinity : Math.Sqrt(row[i]))];
        SimulationErrors = [.. covariance.Select((row, i) => open[i] ? double.PositiveInfinity : fit.Point.SlopeAlong(row).StandardError)];

        (double Low, double High)[] tangents = fit.Model.Feasible.Tangents(fit.Point.At);
        Note(i => open[i], names => $"The observations do not determine {names}: other values fit as well.");
        Note(i => tangents[i].Low == 0 != (tangents[i].High == 0), names => $"A bound holds {names}, so the standard errors give no valid intervals.");
        Note(_ => !fit.IsStationary, names => $"The score is not zero, so the standard errors of {names} give no valid intervals.");
        Note(i => SimulationErrors[i] > StandardErrors[i] / 3, names => $"The simulation's error in {names} is not small beside the data's. Raise SampleSize.");

        void Note(Func<int, bool> applies, Func<string, string> words)
        {
            string[] names = [.. Enumerable.Range(0, n).Where(applies).Select(i => decisions[i].Parameter)];
            Caveats.AddRange(names.Length > 0 ? [words(Text.Names(names))] : []);
        }
    }

    /// <summary>In the decisions' units.</summary>
    public double[] StandardErrors { get; }

    public double[] SimulationErrors { get; }

    public List<string> Caveats { get; } = [];

    /// <summary>One row of the information: by a central difference, or to the one side on which the model is valid.</summary>
    private static LinearizedEstimate[] Row(SearchResult fit, double[] axis, double[][] axes)
    {
        Point? Beside(double sign) => fit.Surface.At(Dense.Plus(fit.Point.At, sign * Step, axis), fit.Point);
        (Point? above, Point? below) = (Beside(1), Beside(-1));
        double width = above is null || below is null ? Step : 2 * Step;
        return Array.ConvertAll(axes, other => ((above ?? fit.Point).SlopeAlong(other) - (below ?? fit.Point).SlopeAlong(other)) / width);
    }

    private double[][] Covariance(SearchResult fit, double[][] axes)
    {
        if (axes.Length == 0)
        {
            return Dense.Diagonal(fit.Point.At.Length, 0);
        }

        LinearizedEstimate[][] rows = Array.ConvertAll(axes, axis => Row(fit, axis, axes));
        Matrix<double> observed = Matrix<double>.Build.Dense(axes.Length, axes.Length, (i, j) => (rows[i][j].Value + rows[j][i].Value) / 2);
        double noise = rows.Max(row => row.Max(entry => entry.SamplingError));
        if (observed.Evd(Symmetricity.Symmetric).EigenValues.Any(value => !(value.Real > Flat + (LeastSignal * noise))))
        {
            // The scores' products estimate the information too (Berndt, Hall, Hall and Hausman 1974).
            Caveats.Add("The log-likelihood's curvature could not be measured, so the standard errors come from the scores alone, and are rough.");
            observed = Matrix<double>.Build.DenseIdentity(axes.Length);
        }

        Matrix<double> basis = Matrix<double>.Build.DenseOfRowArrays(axes);
        return basis.TransposeThisAndMultiply(observed.Solve(basis)).ToRowArrays();
    }
}
