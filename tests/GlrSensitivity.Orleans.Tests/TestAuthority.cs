using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace GlrSensitivity.Orleans.Tests;

/// <summary>A certificate authority that publishes its revocation list on loopback.</summary>
internal sealed class TestAuthority : IDisposable
{
    public const byte RevokedSerial = 66;

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public TestAuthority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={Guid.NewGuid()}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        Certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddHours(-1), DateTimeOffset.UtcNow.AddHours(1));

        var revoked = new CertificateRevocationListBuilder();
        revoked.AddEntry([RevokedSerial], Certificate.NotBefore);
        listener.Start();
        PublishAsync(revoked.Build(Certificate, 1, Certificate.NotAfter, HashAlgorithmName.SHA256, thisUpdate: Certificate.NotBefore))
            .Ignore();
    }

    public X509Certificate2 Certificate { get; }

    /// <summary>A certificate for both server and client authentication.</summary>
    public X509Certificate2 Issue(byte serial)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=sensitivity-cluster", key, HashAlgorithmName.SHA256);
        Oid server = new("1.3.6.1.5.5.7.3.1"), client = new("1.3.6.1.5.5.7.3.2");
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([server, client], critical: false));
        request.CertificateExtensions.Add(
            CertificateRevocationListBuilder.BuildCrlDistributionPointExtension([$"http://{listener.LocalEndpoint}/revoked.crl"]));
        using X509Certificate2 issued = request.Create(Certificate, Certificate.NotBefore, Certificate.NotAfter, [serial]);
        using X509Certificate2 withKey = issued.CopyWithPrivateKey(key);

        // Windows takes a key for TLS only from a certificate that was imported with it.
        return X509CertificateLoader.LoadPkcs12(withKey.Export(X509ContentType.Pkcs12), null);
    }

    public void Dispose()
    {
        listener.Dispose();
        Certificate.Dispose();
    }

    private async Task PublishAsync(byte[] list)
    {
        byte[] reply =
            [.. Encoding.ASCII.GetBytes($"HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: {list.Length}\r\n\r\n"), .. list];
        while (true)
        {
            using TcpClient caller = await listener.AcceptTcpClientAsync();
            using var request = new StreamReader(caller.GetStream());
            while (await request.ReadLineAsync() is { Length: > 0 })
            {
            }

            await caller.GetStream().WriteAsync(reply);
        }
    }
}
