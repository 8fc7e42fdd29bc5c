using GlrSensitivity.Graphs;
using GlrSensitivity.Kernels;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Estimation;

/// <summary>Points in the space of the inputs' normal scores, stored input by input.</summary>
internal sealed record Cloud(double[][] Columns, int Count)
{
    private readonly Dictionary<int, double[]> hazards = [];

    public static double NormalTail(double score) => Primitives.Evaluate(Op.NormalCdf, -score);

    /// <summary>The score that leaves this much probability above it.</summary>
    public static double ScoreOf(double tail) => -Primitives.Evaluate(Op.NormalQuantile, tail);

    public static Cloud Of(IReadOnlyList<double[]> points, int dimensions)
    {
        double[][] columns = [.. Enumerable.Range(0, dimensions).Select(_ => new double[points.Count])];
        for (int j = 0; j < points.Count; j++)
        {
            for (int i = 0; i < dimensions; i++)
            {
                columns[i][j] = points[j][i];
            }
        }

        return new(columns, points.Count);
    }

    public double[] Point(int index) => Array.ConvertAll(Columns, column => column[index]);

    /// <summary>One input's cumulative hazards. The points must not change afterwards.</summary>
    public double[] Hazards(int input) =>
        hazards.TryGetValue(input, out double[]? known) ? known : hazards[input] = Array.ConvertAll(Columns[input], Methods.HazardTwist.Hazard);

    public Cloud Only(int[] indices) => new(Array.ConvertAll(Columns, column => column.Pick(indices)), indices.Length);

    /// <summary>Overwrites the points with independent standard normals. Their count is a multiple of 32.</summary>
    public unsafe Cloud Redraw(long seed, int stream)
    {
        IPointSet uniforms = new PseudoRandom().CreateSet(seed, stream, Columns.Length, Count);
        foreach ((int i, double[] column) in Columns.Index())
        {
            uniforms.Fill(i, 0, column);
            fixed (double* z = column)
            {
                Kernels.Columns.NormalQuantile(new Operand(z, 1), z, Count);
            }
        }

        return this;
    }
}
