namespace GlrSensitivity.Sampling;

/// <summary>A user's generator, held to its promise that every coordinate is strictly between 0 and 1.</summary>
internal sealed class CheckedPoints(IPointGenerator source) : IPointGenerator
{
    public bool IsIndependent => source.IsIndependent;

    public static IPointGenerator Of(IPointGenerator points) =>
        BuiltInPoints.KindOf(points) >= 0 ? points : new CheckedPoints(points);

    public IPointSet CreateSet(long seed, int replicate, int dimensions, long count) => new Set(
        source.CreateSet(seed, replicate, dimensions, count)
            ?? throw new InvalidOperationException($"{source.GetType().Name}.CreateSet returned null. Return a point set."),
        source.GetType().Name);

    private sealed class Set(IPointSet points, string name) : IPointSet
    {
        public void Fill(int dimension, long start, Span<double> destination)
        {
            points.Fill(dimension, start, destination);
            for (int i = 0; i < destination.Length; i++)
            {
                if (destination[i] is not (> 0 and < 1))
                {
                    FormattableString fault = $"{name} gave {destination[i]} as coordinate {dimension} of point {start + i}.";
                    throw new InvalidOperationException(
                        $"{FormattableString.Invariant(fault)} Keep every value strictly between 0 and 1.");
                }
            }
        }
    }
}
