namespace GlrSensitivity.Estimation;

/// <summary>
/// Subset simulation (Au and Beck 2001) with Crank–Nicolson moves (Papaioannou, Betz, Zwirglmaier and Straub 2015). It needs
/// no gradient, and its particles are typical of the tail whatever its shape; but it loses a mode that starts out unlikely.
/// </summary>
internal sealed class ParticleSearch
{
    private const double Surviving = 0.2;
    private const int Moves = 3;
    private const int RedrawnOneIn = 16;
    private const double BestAcceptance = 0.4;
    private const int MostIdleStages = 6;

    /// <summary>Below this the particles are too inbred to be typical, and design points must do alone.</summary>
    private const double Deepest = 1e-18;

    private readonly LimitState limit;
    private readonly Regime? regime;
    private readonly List<Stage> stages = [];
    private double stride = 0.6;
    private Cloud? spare;

    /// <summary>Goes out until it is past both the threshold and the probability, or can get no further.</summary>
    /// <remarks>Within a regime, each particle keeps the place beyond its point at which it started.</remarks>
    public ParticleSearch(LimitState limit, double threshold, double probability, Regime? regime = null)
    {
        (this.limit, this.regime) = (limit, regime);
        Cloud start = limit.Space.Draw(limit.Space.Dimensions > 2000 || regime is not null ? 256 : 512);
        regime?.Enter(start);
        stages.Add(new Stage(double.NegativeInfinity, 1, start, limit.Depths(start)));
        for (int idle = 0; idle < MostIdleStages && stages[^1].Probability > Deepest;)
        {
            Stage last = stages[^1];
            double next = last.DepthAt(Surviving);
            if (next > threshold && last.Probability * Surviving <= probability)
            {
                break;
            }

            // Where most particles tie at the top, they are stirred in the hope that some get past.
            bool advances = last.Depths.Max() > next;
            idle = advances ? 0 : idle + 1;
            stages.Add(Advance(last, advances ? next : last.Threshold));
        }

        spare = null;
    }

    /// <summary>
    /// About the largest probability that an event could have and yet be met by no particle. It lies within the last stage's
    /// event, whose probability is less sure with each stage.
    /// </summary>
    public double Resolution => Math.Min(stages[^1].Probability * stages.Count, 3.0 / stages[0].Particles.Count);

    /// <summary>Roughly the depth that is passed with this probability, or the greatest that was met.</summary>
    public double DepthAt(double probability)
    {
        Stage stage = stages.FindLast(stage => stage.Probability >= probability)!;
        return stage.DepthAt(probability / stage.Probability);
    }

    public double ProbabilityOf(double threshold)
    {
        Stage stage = Before(threshold);
        return stage.Probability * stage.Beyond(threshold).Length / stage.Particles.Count;
    }

    public Cloud Beyond(double threshold) => Before(threshold).Particles.Only(Before(threshold).Beyond(threshold));

    private Stage Before(double threshold) => stages.FindLast(stage => stage.Threshold <= threshold)!;

    private Stage Advance(Stage last, double threshold)
    {
        int count = last.Particles.Count;
        int[] survivors = last.Beyond(threshold);
        int[] parents = [.. Enumerable.Range(0, count).Select(j => survivors.Length == 0 ? j : survivors[j % survivors.Length])];
        var stage = new Stage(threshold, last.Probability * survivors.Length / count, last.Particles.Only(parents), last.Depths.Pick(parents));
        for (int move = 0; move < Moves; move++)
        {
            Move(stage);
        }

        Redraw(stage);

        return stage;
    }

    /// <summary>z′ = √(1 − s²) · z + s · ε keeps the normal law, so a move is accepted exactly where it stays in the event.</summary>
    private void Move(Stage stage)
    {
        Cloud proposed = spare = limit.Space.Draw(stage.Particles.Count, spare);
        foreach ((double[] next, double[] now) in proposed.Columns.Zip(stage.Particles.Columns))
        {
            Vectors.Add(next, next, stride - 1);
            Vectors.Add(next, now, Math.Sqrt(1 - (stride * stride)));
        }

        stride = Math.Min(1, stride * Math.Exp(Accept(stage, proposed) - BestAcceptance));
    }

    /// <summary>Draws a few scores of each particle afresh, which crosses the steps that small moves of all of them cannot.</summary>
    private void Redraw(Stage stage)
    {
        Cloud proposed = spare = limit.Space.Draw(stage.Particles.Count, spare);
        int period = Math.Min(proposed.Columns.Length, RedrawnOneIn);
        foreach ((int i, double[] next) in proposed.Columns.Index())
        {
            double[] now = stage.Particles.Columns[i];
            for (int j = 0; j < next.Length; j++)
            {
                next[j] = (i + j + (j / period) + stages.Count) % period == 0 ? next[j] : now[j];
            }
        }

        _ = Accept(stage, proposed);
    }

    /// <summary>Moves the particles whose proposals are in the event, and gives their share.</summary>
    private double Accept(Stage stage, Cloud proposed)
    {
        regime?.Hold(proposed, stage.Particles);
        double[] depths = limit.Depths(proposed);
        int[] accepted = [.. Enumerable.Range(0, depths.Length).Where(j => depths[j] > stage.Threshold)];
        foreach ((double[] next, double[] now) in proposed.Columns.Append(depths).Zip(stage.Particles.Columns.Append(stage.Depths)))
        {
            foreach (int j in accepted)
            {
                now[j] = next[j];
            }
        }

        return (double)accepted.Length / depths.Length;
    }

    /// <summary>Particles with the law of the scores given depth &gt; threshold, an event of about this probability.</summary>
    private sealed record Stage(double Threshold, double Probability, Cloud Particles, double[] Depths)
    {
        public int[] Beyond(double threshold) => [.. Enumerable.Range(0, Depths.Length).Where(j => Depths[j] > threshold)];

        public double DepthAt(double share) => Depths.OrderDescending().ElementAt(Math.Min((int)(share * Depths.Length), Depths.Length - 1));
    }
}
