using GlrSensitivity.Methods;
using Shift = GlrSensitivity.Methods.SamplingMeasure.Shift;

namespace GlrSensitivity.Estimation;

/// <summary>A mixture of normals while it is being fitted. Its shifts name inputs by their positions in a <see cref="ScoreSpace"/>.</summary>
internal sealed record Mixture(List<Mixture.Part> Parts)
{
    /// <summary>Leaving out shifts of this much squared length in all raises the variance by about this share.</summary>
    private const double Trifle = 0.05;

    /// <summary>A term this many e-folds under the plain density adds nothing to the mixture's.</summary>
    private const double Faint = -30;

    /// <summary>A part covers another within this squared distance.</summary>
    private const double Covered = 1;

    private const int MostMerged = 256;

    /// <summary>The shifts of a mean and scales, without those that are too slight to pay for their arithmetic.</summary>
    public static Shift[] Sparse(double[] means, double[]? scales = null)
    {
        static double[] Trimmed(double[] values, double neutral, double weight)
        {
            double[] sizes = Array.ConvertAll(values, value => weight * (value - neutral) * (value - neutral));
            double[] sorted = [.. sizes.Order()];
            double dropped = 0, least = Array.Find(sorted, size => (dropped += size) > Trifle);
            return [.. values.Select((value, i) => dropped > Trifle && sizes[i] >= least ? value : neutral)];
        }

        (means, scales) = (Trimmed(means, 0, 1), scales is null ? null : Trimmed(scales, 1, 2));
        return [.. means.Select((mean, i) => new Shift(i, mean, scales?[i] ?? 1)).Where(shift => shift is not { Mean: 0, Scale: 1 })];
    }

    /// <summary>At each point, share · a part's density over the plain one.</summary>
    public static double[] Ratios(ScoreSpace space, Part part, Cloud cloud)
    {
        double[] logs = new double[cloud.Count];
        double constant = Math.Log(part.Share);
        foreach ((int input, double mean, double scale, Switch? own, SamplingMeasure.Gate? gate, double? twist, _) in part.Shifts.Where(shift => shift.Dependent is null))
        {
            if (twist is { } factor)
            {
                Vectors.Add(logs, cloud.Hazards(input), 1 - (1 / factor));
                constant -= Math.Log(factor);
                continue;
            }

            if (own?.ChanceUnder(mean, scale) is { } chance)
            {
                double off = Math.Log((1 - chance) / (1 - own.Chance));
                Vectors.Add(logs, Switches.Happened(own, cloud.Columns[input]), Math.Log(chance / own.Chance) - off);
                constant += off;
                continue;
            }

            (double precision, double[] scores) = (1 / (scale * scale), cloud.Columns[input]);
            double offset = -(mean * mean * precision / 2) - Math.Log(scale);
            if (gate is not null)
            {
                double[] open = Switches.Happened(gate.Switch, cloud.Columns[gate.Input]);
                Vectors.Add(logs, open, offset);
                (scores, offset) = (Vectors.Product(open, scores), 0);
            }

            Vectors.Add(logs, scores, mean * precision, (1 - precision) / 2);
            constant += offset;
        }

        if (Array.FindAll(part.Shifts, shift => shift.Dependent is not null) is [_, ..] tilts)
        {
            Vectors.Add(logs, space.Dependent.LogRatios(cloud, tilts), 1);
        }

        for (int j = 0; j < logs.Length; j++)
        {
            logs[j] = logs[j] + constant < Faint ? 0 : Math.Exp(logs[j] + constant);
        }

        return logs;
    }

    /// <summary>At each point, the mixture's density over the plain one: the reciprocal of its weight.</summary>
    public double[] Ratios(ScoreSpace space, Cloud cloud)
    {
        double[] total = new double[cloud.Count];
        Array.Fill(total, Math.Exp(Faint));
        Parts.ForEach(part => Vectors.Add(total, Ratios(space, part, cloud), 1));
        return total;
    }

    /// <summary>A sample in which each part has its share of the points, as nearly as can be. It may overwrite the spare one.</summary>
    public Cloud Draw(ScoreSpace space, int count, Cloud? spare = null)
    {
        Cloud cloud = space.Draw(count, spare?.Count == count ? new Cloud(spare.Columns, count) : null);
        (double edge, int next) = (0, 0);
        var tilts = new List<(Shift, int, int)>();
        foreach (Part part in Parts)
        {
            edge += part.Share;
            int end = Math.Min((int)Math.Round(edge * count), count);
            foreach ((int input, double mean, double scale, _, SamplingMeasure.Gate? gate, double? twist, _) in part.Shifts.Where(shift => shift.Dependent is null)
                .OrderBy(shift => shift.Gate is not null))
            {
                double[] scores = cloud.Columns[input];
                for (int j = next; j < end; j++)
                {
                    scores[j] = twist is { } factor ? HazardTwist.Score(factor * HazardTwist.Hazard(scores[j]))
                        : gate?.Switch.HappensAt(cloud.Columns[gate.Input][j]) == false ? scores[j]
                        : mean + (scale * scores[j]);
                }
            }

            tilts.AddRange(part.Shifts.Where(shift => shift.Dependent is not null).Select(shift => (shift, next, end)));
            next = end;
        }

        space.Dependent.Redraw(cloud, tilts);
        return cloud;
    }

    /// <summary>With its shifts of switches marked as such, and kept to the chances that those allow.</summary>
    public Mixture With(ScoreSpace space) => new(Parts.ConvertAll(part => part with
    {
        Shifts = Array.ConvertAll(part.Shifts, shift => shift.Switch is not null || shift.Dependent is not null ? shift
            : space.Switches[shift.Input] is { } own ? new Shift(shift.Input, own.MeanFor(Math.Max(own.ChanceUnder(shift.Mean, shift.Scale), own.Chance / 2)), 1, own)
            : space.Dependent.At[shift.Input] is { } dependent ? new Shift(shift.Input, dependent.Side * Math.Max(dependent.Side * shift.Mean, 0), 1, Dependent: dependent)
            : shift),
    }));

    /// <summary>With each part folded into a larger one that covers it, if there is one. Fewer parts have more points each to be fitted on.</summary>
    public Mixture Merged()
    {
        List<Part> kept = [];
        foreach (Part part in Parts.OrderByDescending(part => part.Share))
        {
            int near = Parts.Count > MostMerged ? -1 : kept.FindIndex(other => SquaredDistance(other, part) < Covered);
            if (near < 0)
            {
                kept.Add(part);
            }
            else
            {
                kept[near] = kept[near] with { Share = kept[near].Share + part.Share, Prior = kept[near].Prior + part.Prior };
            }
        }

        return new(kept);
    }

    public Mixture Normalized()
    {
        double total = Parts.Sum(part => part.Share);
        return new(Parts.ConvertAll(part => part with { Share = part.Share / total }));
    }

    /// <summary>The parts as components of a measure, with this share in all.</summary>
    public IEnumerable<SamplingMeasure.Component> Components(ScoreSpace space, double share) => With(space).Normalized().Parts
        .Where(part => part.Shifts.Length > 0)
        .Select(part => new SamplingMeasure.Component(
            share * part.Share,
            Array.ConvertAll(Widened(part.Shifts), shift => shift with
            {
                Input = space.Coordinates[shift.Input].Index,
                Gate = shift.Gate is { } gate ? gate with { Input = space.Coordinates[gate.Input].Index } : null,
            })));

    /// <summary>About the log of the variance that sampling one part by the other would cost.</summary>
    private static double SquaredDistance(Part first, Part second)
    {
        static double Size(Shift shift) => (shift.Mean * shift.Mean) + (2 * (shift.Scale - 1) * (shift.Scale - 1));
        double shared = first.Shifts.Join(
            second.Shifts, shift => shift.Input, shift => shift.Input, (a, b) => (a.Mean * b.Mean) + (2 * (a.Scale - 1) * (b.Scale - 1))).Sum();
        return first.Shifts.Sum(Size) + second.Shifts.Sum(Size) - (2 * shared);
    }

    /// <summary>
    /// Where several inputs share an excess, it can be split among them in many ways, and a gradient weighs the uneven ones
    /// that a fit hardly meets. A little more spread covers those, and costs little.
    /// </summary>
    private static Shift[] Widened(Shift[] shifts)
    {
        static bool Shares(Shift shift) => shift is { Switch: null, Twist: null, Dependent: null } && Math.Abs(shift.Mean) > 0.5;
        int count = shifts.Count(Shares);
        double factor = count < 3 ? 1 : 1 + Math.Min(0.25, 6.0 / count / count);
        return Array.ConvertAll(shifts, shift => Shares(shift) ? shift with { Scale = factor * shift.Scale } : shift);
    }

    /// <param name="Share">Of the samples.</param>
    /// <param name="Shifts">Its means and scales.</param>
    /// <param name="Prior">For a part that began at a design point, that point's share of the first-order probability.</param>
    public sealed record Part(double Share, Shift[] Shifts, double Prior = 0)
    {
        /// <summary>The probability of the half-space beyond its mean.</summary>
        public double FirstOrderChance => Cloud.NormalTail(Vectors.Norm([.. Shifts.Select(shift => shift.Mean)]));

        public double[] Mean(int dimensions)
        {
            double[] mean = new double[dimensions];
            Array.ForEach(Shifts, shift => mean[shift.Input] = shift.Mean);
            return mean;
        }
    }
}
