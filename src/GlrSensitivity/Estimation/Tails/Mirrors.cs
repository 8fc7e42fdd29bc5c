using GlrSensitivity.Graphs;

namespace GlrSensitivity.Estimation;

/// <summary>
/// An output that depends on an absolute value or a square has regions that are images of each other in the surface where
/// its argument changes sign.
/// </summary>
internal static class Mirrors
{
    private const int MostSurfaces = 12;
    private const int MostPoints = 256;

    /// <summary>An image counts if the event lies in its direction within this many times its distance.</summary>
    private const double Reach = 1.4;

    /// <summary>The images of some design points, and of those images, that lie in regions of their own.</summary>
    public static List<double[]> Of(LimitState limit, double threshold, List<double[]> points)
    {
        ScoreSpace space = limit.Space;
        List<double[]> all = [.. points];
        IEnumerable<Node> surfaces = Enumerable.Reverse(Cone.Random(space.Model.Y)).Where(node => node.Has(Traits.Varies))
            .Where(node => node.Op is Op.Abs or Op.Square).Select(node => node.A).Take(MostSurfaces);
        foreach (Node surface in space.Copy([.. surfaces]).TakeWhile(_ => all.Count is > 0 and < MostPoints))
        {
            double[][] columns = space.Evaluate(space.Compile([surface, .. Derivatives.Gradient(surface, space.Scores)]), Cloud.Of(all, space.Dimensions));
            var gradients = new Cloud(columns[1..], all.Count);
            double[]? Image(double[] point, int j)
            {
                double[] image = [.. point], gradient = gradients.Point(j);
                Vectors.Add(image, gradient, -2 * columns[0][j] / Vectors.Dot(gradient, gradient));
                return Vectors.Unit(image);
            }

            Rays.Ray[] rays = [.. all.Select(Image).Zip(all).Where(pair => pair.First is { } image && IsNew(image))
                .Select(pair => new Rays.Ray(pair.First!, 0, Reach * Vectors.Norm(pair.Second)))];
            foreach ((Rays.Ray ray, double radius) in rays.Zip(rays.Length == 0 ? [] : Rays.Enter(limit, threshold, rays)))
            {
                all.AddRange(double.IsFinite(radius) && IsNew(ray.Direction) ? [Vectors.Scaled(radius, ray.Direction)] : []);
            }
        }

        return all[points.Count..];

        bool IsNew(double[] direction) => !all.Exists(point => Vectors.Cosine(point, direction) > DesignPoints.SameRegion);
    }
}
