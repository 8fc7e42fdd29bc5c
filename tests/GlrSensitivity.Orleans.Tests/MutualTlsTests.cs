using System.Security.Cryptography.X509Certificates;
using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;

namespace GlrSensitivity.Orleans.Tests;

public class MutualTlsTests
{
    [Fact]
    public async Task PagesExample_ServesOurClientAndNoOther()
    {
        using TestAuthority us = new(), others = new();
        using X509Certificate2 ours = us.Issue(1), revoked = us.Issue(TestAuthority.RevokedSerial), foreign = others.Issue(1);
        await using LoopbackCluster cluster =
            await LoopbackCluster.StartAsync(silo => ManualSnippets.Secure(silo, null, ours, us.Certificate));
        Task<IClusterClient> Connect(X509Certificate2 certificate) =>
            cluster.ConnectAsync(client => ManualSnippets.Secure(null, client, certificate, us.Certificate));

        SensitivityReport report = await ManualSnippets.Use(null, await Connect(ours), Models.Network);

        report[0].Risk.Should().Be((await new QuantileSensitivityEstimator().EstimateAsync(Models.Network, [0.99]))[0].Risk);

        // These clients trust the silos, so it is the silos that refuse them.
        await FluentActions.Awaiting(() => Connect(foreign)).Should().ThrowAsync<OrleansException>();
        await FluentActions.Awaiting(() => Connect(revoked)).Should().ThrowAsync<OrleansException>();
        await FluentActions.Awaiting(() => cluster.ConnectAsync()).Should().ThrowAsync<OrleansException>();
    }
}
