using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace GlrSensitivity.Orleans;

/// <summary>Places a grain on the silo that its key names. The built-in strategies may put every worker on one silo.</summary>
[GenerateSerializer]
[Immutable]
[Alias("GlrSensitivity.NamedSiloPlacement")]
internal sealed class NamedSiloPlacement : PlacementStrategy
{
    [AttributeUsage(AttributeTargets.Class)]
    public sealed class UseAttribute() : PlacementAttribute(new NamedSiloPlacement());

    public sealed class Director : IPlacementDirector
    {
        public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context)
        {
            string name = Routes.SiloOf(target.GrainIdentity.Key.ToString());
            SiloAddress[] silos = context.GetCompatibleSilos(target);
            if (name == Routes.AnySilo)
            {
                SiloAddress near = silos.Contains(context.LocalSilo) ? context.LocalSilo : silos[Random.Shared.Next(silos.Length)];
                return Task.FromResult(near);
            }

            return Task.FromResult(Array.Find(silos, silo => silo.ToParsableString() == name)
                ?? throw new SiloUnavailableException($"The silo {name} is not an active worker."));
        }
    }
}
