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

    /// <summary>How the gradient changes along an axis: centrally, or to the one side on which the model is valid.</summary>
    private static double[] Change(SearchResult fit, double[] axis)
    {
        Point? Beside(double sign) => fit.Surface.At(Dense.Plus(fit.Point.At, sign * Step, axis), fit.Point);
        (Point? above, Point? below) = (Beside(1), Beside(-1));
        double width = above is null || below is null ? Step : 2 * Step;
        return Dense.Scaled(1 / width, Dense.Difference((above ?? fit.Point).Slopes, (below ?? fit.Point).Slopes));
    }

    private double[][] Covariance(SearchResult fit, double[][] axes)
    {
        if (axes.Length == 0)
        {
            return Dense.Diagonal(fit.Point.At.Length, 0);
        }

        Matrix<double> basis = Matrix<double>.Build.DenseOfRowArrays(axes);
        Matrix<double> observed = Matrix<double>.Build.DenseOfRowArrays(axes.Select(axis => Dense.Times(axes, Change(fit, axis))));
        observed = (observed + observed.Transpose()) / 2;
        if (observed.Evd(Symmetricity.Symmetric).EigenValues.Any(value => !(value.Real > Flat)))
        {
            Caveats.Add("The log-likelihood is not concave here, so the standard errors come from the scores alone, and are rough.");
            observed = Matrix<double>.Build.DenseIdentity(axes.Length);
        }

        return basis.TransposeThisAndMultiply(observed.Solve(basis)).ToRowArrays();
    }
}
