using System.Security.Cryptography.X509Certificates;
using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using Orleans.Connections.Security;

namespace GlrSensitivity.Orleans.Tests;

/// <summary>The code of the cluster page, which other tests run. They give it a silo or a client, not both.</summary>
public class ManualSnippets
{
    [Fact]
    public void Page_EveryLineOfCode_StandsInThisFile()
    {
        IEnumerable<string> blocks = File.ReadAllText("cluster.md")
            .Split("```csharp")
            .Skip(1)
            .Select(rest => rest[..rest.IndexOf("```", StringComparison.Ordinal)]);
        string source = File.ReadAllText("ManualSnippets.cs").Replace("?.", ".", StringComparison.Ordinal);

        blocks.SelectMany(block => block.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
            .Should().NotBeEmpty().And.OnlyContain(line => source.Contains(line, StringComparison.Ordinal));
    }

    internal static async Task<SensitivityReport> Use(ISiloBuilder silo, IClusterClient cluster, IStochasticModel model)
    {
        // On every silo:
        silo?.AddSensitivityWorker();

        // Where the estimate is asked for:
        var options = new EstimatorOptions { Runner = new OrleansRunner(cluster) };
        SensitivityReport report = await new QuantileSensitivityEstimator(options).EstimateAsync(model, [0.99]);
        return report;
    }

    internal static void Secure(ISiloBuilder silo, IClientBuilder client, X509Certificate2 certificate, X509Certificate2 authority)
    {
        bool IssuedByUs(X509Certificate2 remote)
        {
            using var chain = new X509Chain();
            chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            chain.ChainPolicy.CustomTrustStore.Add(authority);
            return remote is not null && chain.Build(remote);
        }

        void Mutual(TlsOptions tls)
        {
            tls.RemoteCertificateMode = tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
            tls.RemoteCertificateValidation = (remote, _, _) => IssuedByUs(remote);
            tls.OnAuthenticateAsClient = (_, ssl) => ssl.TargetHost = "sensitivity-cluster";
        }

        silo?.UseTls(certificate, Mutual);
        client?.UseTls(certificate, Mutual);
    }

    /// <summary>Compiled only, as it needs a database.</summary>
    internal static void KeepMembership(ISiloBuilder silo, IClientBuilder client, string connectionString)
    {
        silo.UseAdoNetClustering(table => (table.Invariant, table.ConnectionString) = ("Npgsql", connectionString));
        client.UseAdoNetClustering(table => (table.Invariant, table.ConnectionString) = ("Npgsql", connectionString));
    }
}
