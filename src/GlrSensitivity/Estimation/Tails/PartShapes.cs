using GlrSensitivity.Methods;
using Part = GlrSensitivity.Estimation.Mixture.Part;
using Shift = GlrSensitivity.Methods.SamplingMeasure.Shift;

namespace GlrSensitivity.Estimation;

/// <summary>Gives one part of a mixture its shape: a shift for most inputs, a chance for a switch, a twist for shared exponentials.</summary>
internal sealed class PartShapes(LimitState limit)
{
    private const double StrongTwist = 3.5;

    /// <summary>A particle's switches seldom go off again, so all of them show only about this many patterns.</summary>
    private const double Lineages = 8;

    /// <summary>The parts at design points. A strong twist covers its region but wastes most of its samples, so its normal stays beside it.</summary>
    public List<Part> AtDesigns(List<Part> designs) => [.. Marked(designs).SelectMany(IEnumerable<Part> (part) =>
        Twisted(part) is var twisted && Array.Exists(twisted.Shifts, shift => shift.Twist > StrongTwist) ? [part, twisted] : [twisted])];

    /// <summary>A part that covers one point of the event, given the unit gradient there.</summary>
    public Part Around(double[] point, double[]? normal, double share) =>
        Twisted(Marked([new Part(share, NormalFit.Around(Gates.Tidied(limit, point), normal))])[0]);

    /// <summary>For weighted points of the event beyond a threshold, along their gradients or a direction that is kept. See <see cref="NormalFit.Of"/> for the rest.</summary>
    public Shift[] Fit(double threshold, Cloud points, Cloud? normals, double[] weights, double worth, double[]? kept, bool areParticles)
    {
        Cloud? followed = kept is null ? normals : null;
        int[] others = [.. Enumerable.Range(0, limit.Space.Dimensions).Where(i => !limit.Space.IsSwitch(i) && limit.Gates[i] is null)];
        Cloud Theirs(Cloud all) => new(all.Columns.Pick(others), all.Count);
        double[] centre = Array.ConvertAll(points.Columns, z => Vectors.Dot(weights, z));
        double[][] corner = followed is not null && limit.Tangents(Cloud.Of([centre], centre.Length), threshold, [0])[0] is { Count: > 1 } tangents
            ? [.. tangents.Select(tangent => tangent.Gradient.Pick(others))]
            : [];
        IEnumerable<Shift> ofOthers = NormalFit.Of(Theirs(points), followed is null ? null : Theirs(followed), weights, worth, kept?.Pick(others) ?? new double[others.Length], corner)
            .Select(shift => shift with { Input = others[shift.Input] });
        double Deviation(int i) => Math.Sqrt(Vectors.Dot(weights, points.Columns[i], points.Columns[i]) - (centre[i] * centre[i]));

        // Toward zero a twist is the safer shape even for a much narrower score, as its tail is the input's own.
        ofOthers = ofOthers.Select(shift => Twisted(shift, twists => Deviation(shift.Input) / twists is < 1.5 and var ratio && ratio > (shift.Mean < -2 ? 0.05 : shift.Mean < 0 ? 0.2 : 0.55)));
        double ofSwitches = areParticles ? Math.Min(worth, Lineages) : worth;
        return [.. ofOthers, .. Switches.Fit(limit, points, weights, ofSwitches), .. limit.Space.Dependent.Fit(limit, points, weights, ofSwitches),
            .. Gates.Fit(limit, points, normals, weights, worth)];
    }

    /// <summary>The unit gradient at each point; null if none has any.</summary>
    public Cloud? Normals(Cloud points)
    {
        if (!limit.HasGradient)
        {
            return null;
        }

        Cloud gradients = limit.Gradients(points);
        double[] squares = new double[points.Count];
        Array.ForEach(gradients.Columns, column => Vectors.Add(squares, column, 0, 1));
        double[] factors = Array.ConvertAll(squares, square => square is > 0 and < double.PositiveInfinity ? 1 / Math.Sqrt(square) : 0);
        foreach (double[] column in gradients.Columns)
        {
            for (int j = 0; j < column.Length; j++)
            {
                column[j] = factors[j] == 0 ? 0 : column[j] * factors[j];
            }
        }

        return Array.Exists(factors, factor => factor > 0) ? gradients : null;
    }

    /// <summary>Parts at points, with their switches marked. Where k of them are on, each gets odds of k to one, so that often all are.</summary>
    private List<Part> Marked(List<Part> parts) => new Mixture(parts).With(limit.Space).Parts.ConvertAll(part =>
    {
        static bool IsOn(Shift shift) => shift.Switch?.ChanceUnder(shift.Mean) > 0.45;
        double on = part.Shifts.Count(IsOn);
        Shift Raised(Shift shift) => on > 1 && IsOn(shift) ? shift with { Mean = shift.Switch!.MeanFor(on / (on + 1)) } : shift;
        return part with { Shifts = Array.ConvertAll(part.Shifts, Raised) };
    });

    /// <summary>An exponential input's shift as the twist of the same mean, if its score's spread suits that twist's.</summary>
    private Shift Twisted(Shift shift, Func<double, bool> suits) =>
        !limit.Space.IsSwitch(shift.Input) && limit.Space.Exponentials.Contains(shift.Input) && limit.Gates[shift.Input] is null
        && HazardTwist.For(shift.Mean) is var (factor, deviation) && suits(deviation)
            ? shift with { Scale = deviation, Twist = factor }
            : shift;

    /// <summary>A part at a point, twisted if several exponential inputs share its distance.</summary>
    private Part Twisted(Part part)
    {
        double[] sizes = [.. part.Shifts.Where(shift => limit.Space.Exponentials.Contains(shift.Input)).Select(shift => Math.Abs(shift.Mean)).OrderDescending()];
        return sizes is [var first, var second, ..] && second > first / 2 ? part with { Shifts = Array.ConvertAll(part.Shifts, shift => Twisted(shift, _ => true)) } : part;
    }
}
