using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace GlrSensitivity.Orleans;

/// <summary>The one line that a silo needs.</summary>
public static class SiloBuilderExtensions
{
    /// <summary>Lets this silo run items for an <see cref="OrleansRunner"/>. Call it on every silo of the cluster.</summary>
    /// <param name="silo">The silo.</param>
    /// <param name="threads">How many items it runs at once. The default is one for each processor.</param>
    public static ISiloBuilder AddSensitivityWorker(this ISiloBuilder silo, int? threads = null)
    {
        ArgumentNullException.ThrowIfNull(silo);
        ArgumentOutOfRangeException.ThrowIfLessThan(threads ?? 1, 1, nameof(threads));
        silo.Services.AddSingleton(services => new WorkerPool(
            threads ?? Environment.ProcessorCount,
            services.GetRequiredService<IOptions<SensitivityWorkerOptions>>().Value.MemoryLimit));
        return silo.AddPlacementDirector<NamedSiloPlacement, NamedSiloPlacement.Director>();
    }
}
