//! Downloads a file.

use std::io::{self, Read};
use std::time::Duration;

use ureq::tls::{Certificate, RootCerts, TlsConfig};

/// The system's authorities, among which a company puts its own, and Mozilla's, for a system with none.
fn trusted_roots() -> RootCerts {
    let of_system = rustls_native_certs::load_native_certs().certs;
    let all = of_system.iter().chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    RootCerts::from(all.map(|root| Certificate::from_der(root).to_owned()))
}

/// The agent takes its proxy from the environment, or from Windows' settings.
pub fn download(url: &str) -> io::Result<Vec<u8>> {
    #[allow(
        deprecated,
        reason = "it lacks post-quantum algorithms, and a public file with a pinned hash needs none"
    )]
    let _may_be_installed_already = rustls::crypto::ring::default_provider().install_default();
    let config = ureq::Agent::config_builder()
        .tls_config(TlsConfig::builder().root_certs(trusted_roots()).build())
        .timeout_connect(Some(Duration::from_secs(10)))
        .timeout_global(Some(Duration::from_secs(60)));
    let mut bytes = Vec::new();
    let response = config.build().new_agent().get(url).call().map_err(io::Error::other)?;
    let body = response.into_body().into_reader();
    body.take(crate::find::LARGEST_IN_MIB << 20).read_to_end(&mut bytes)?;
    Ok(bytes)
}
