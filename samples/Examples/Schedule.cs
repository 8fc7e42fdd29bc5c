using GlrSensitivity.Modeling;

namespace GlrSensitivity.Examples;

/// <summary>A project network whose activities come after their predecessors in the list.</summary>
/// <param name="Durations">Each activity's typical duration.</param>
/// <param name="Predecessors">The activities that each one waits for.</param>
public sealed record Schedule(IReadOnlyList<double> Durations, IReadOnlyList<int[]> Predecessors)
{
    /// <summary>The activities that wait for nothing: always a cut.</summary>
    public IEnumerable<int> First => Enumerable.Range(0, Durations.Count).Where(i => Predecessors[i].Length == 0);

    /// <summary>A made-up network: three first activities, then each waits for one to three recent ones.</summary>
    public static Schedule Generate(int activities, int seed = 1)
    {
        var random = new Random(seed);
        int window = Math.Max(4, (int)(2 * Math.Sqrt(activities)));
        int[] DrawPredecessors(int i)
        {
            int count = i < 3 ? 0 : random.Next(1, 4);
            return [.. Enumerable.Range(0, count).Select(_ => random.Next(Math.Max(0, i - window), i)).Distinct()];
        }

        double[] durations = [.. Enumerable.Range(0, activities).Select(_ => 1 + (9 * random.NextDouble()))];
        return new Schedule(durations, [.. Enumerable.Range(0, activities).Select(DrawPredecessors)]);
    }

    /// <summary>The finish time, given each activity's duration.</summary>
    public IStochasticModel Model(Func<ModelBuilder, int, double, Real> duration) => StochasticModel.Define(m =>
    {
        var finish = new Real[Durations.Count];
        for (int i = 0; i < finish.Length; i++)
        {
            Real start = Predecessors[i].Length == 0 ? 0 : Real.Max(Predecessors[i].Select(before => finish[before]));
            finish[i] = start + duration(m, i, Durations[i]);
        }

        IEnumerable<int> last = Enumerable.Range(0, finish.Length).Except(Predecessors.SelectMany(before => before));
        return Real.Max(last.Select(i => finish[i]));
    });

    /// <summary>
    /// Lognormal durations a0, a1, …, of which the first <paramref name="parameters"/> have their log-mean as a
    /// parameter mu0, mu1, ….
    /// </summary>
    public IStochasticModel LogNormal(int parameters = int.MaxValue) =>
        Model((m, i, d) => m.LogNormal($"a{i}", i < parameters ? m.Parameter($"mu{i}", Math.Log(d)) : Math.Log(d), 0.3));

    /// <summary>Triangular or PERT durations on (0.75d, d, 1.75d), with the parameters low0, mode0, high0, ….</summary>
    public IStochasticModel ThreePoint(bool pert) => Model((m, i, d) =>
    {
        Real low = m.Parameter($"low{i}", 0.75 * d);
        Real mode = m.Parameter($"mode{i}", d);
        Real high = m.Parameter($"high{i}", 1.75 * d);
        return pert ? m.Pert($"a{i}", low, mode, high) : m.Triangular($"a{i}", low, mode, high);
    });
}
