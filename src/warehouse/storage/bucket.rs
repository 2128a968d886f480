//! A warehouse in an S3 bucket.

use std::any::Any;
use std::future::Future;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use datafusion::execution::object_store::ObjectStoreUrl;
use futures::TryStreamExt;
use object_store::path::Path;
use object_store::{ObjectStore, ObjectStoreExt, PutMode, RetryConfig};
use tokio::runtime::Handle;

use super::{Listed, Mount, Storage};
use crate::error::{At, Error, Problem, Result};

#[derive(Debug)]
pub struct Bucket {
    location: String,
    mount: Mount,
    runtime: Handle,
}

impl Bucket {
    /// Opens `s3://bucket/prefix` with the AWS settings of the environment.
    pub fn open(location: &str, runtime: Handle) -> Result<Self> {
        let address = location.trim_start_matches("s3://").trim_end_matches('/');
        let (name, prefix) = address.split_once('/').unwrap_or((address, ""));
        if name.is_empty() || address.contains(['@', '?']) || name.contains(':') {
            // The location is not repeated, in case it holds a secret.
            let hint = "give keys in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and a server in AWS_ENDPOINT_URL";
            return Err(Problem::new("--warehouse must have the form s3://bucket/prefix").hint(hint).refused());
        }
        let root = Path::parse(prefix).map_err(|error| Error::refused(error.to_string()))?;
        let mount = Mount { url: ObjectStoreUrl::parse(format!("s3://{name}"))?, store: Self::connect(name)?, root };
        Ok(Self { location: format!("s3://{address}"), mount, runtime })
    }

    pub fn connect(name: &str) -> Result<Arc<dyn ObjectStore>> {
        let retry = RetryConfig { max_retries: 5, retry_timeout: Duration::from_secs(60), ..RetryConfig::default() };
        Ok(Arc::new(super::aws::settings()?.with_bucket_name(name).with_retry(retry).build()?))
    }

    /// Runs a call on the runtime and waits, which is safe even while this thread polls a query plan.
    fn call<T, F>(&self, path: &str, call: impl FnOnce(Arc<dyn ObjectStore>, Path) -> F) -> Result<T>
    where
        T: Send + 'static,
        F: Future<Output = Result<T>> + Send + 'static,
    {
        let future =
            call(Arc::clone(&self.mount.store), self.mount.root.parts().chain(Path::from(path).parts()).collect());
        let (answer, answered) = std::sync::mpsc::channel();
        self.runtime.spawn(async move { answer.send(future.await).is_ok() });
        let result = answered.recv().unwrap_or_else(|_| Err(Error::failed("the request was cut short")));
        result.at(format_args!("{}/{path}", self.location))
    }
}

fn needs_conditional_writes() -> Error {
    let problem = Problem::new(
        "this store does not honour conditional writes, without which two loads could overwrite each other",
    );
    problem.hint("use a store that supports `If-None-Match: *` on PUT").failed()
}

impl Storage for Bucket {
    fn location(&self) -> &str {
        &self.location
    }

    fn is_local(&self) -> bool {
        false
    }

    fn mount(&self) -> Result<Mount> {
        Ok(self.mount.clone())
    }

    fn read(&self, path: &str) -> Result<Option<Bytes>> {
        self.call(path, |store, path| async move {
            match store.get(&path).await {
                Err(object_store::Error::NotFound { .. }) => Ok(None),
                found => Ok(Some(found?.bytes().await?)),
            }
        })
    }

    fn read_range(&self, path: &str, range: Range<u64>) -> Result<Bytes> {
        self.call(path, |store, path| async move { Ok(store.get_range(&path, range).await?) })
    }

    fn create(&self, path: &str, content: Bytes) -> Result<bool> {
        self.call(path, |store, path| async move {
            match store.put_opts(&path, content.into(), PutMode::Create.into()).await {
                Err(object_store::Error::AlreadyExists { .. }) => Ok(false),
                Err(object_store::Error::NotImplemented { .. }) => Err(needs_conditional_writes()),
                Err(error) if error.to_string().contains("501 Not Implemented") => Err(needs_conditional_writes()),
                put => Ok(put.map(|_| true)?),
            }
        })
    }

    fn replace(&self, path: &str, content: Bytes) -> Result<()> {
        self.call(path, |store, path| async move { Ok(store.put(&path, content.into()).await.map(drop)?) })
    }

    fn delete(&self, path: &str) -> Result<()> {
        self.call(path, |store, path| async move {
            match store.delete(&path).await {
                Err(object_store::Error::NotFound { .. }) => Ok(()),
                deleted => Ok(deleted?),
            }
        })
    }

    fn list(&self, folder: &str) -> Result<Vec<Listed>> {
        let found: Vec<_> =
            self.call(folder, |store, path| async move { Ok(store.list(Some(&path)).try_collect().await?) })?;
        let listed = |object: object_store::ObjectMeta| {
            let path: Path = object.location.prefix_match(&self.mount.root)?.collect();
            Some(Listed { path: path.to_string(), bytes: object.size, modified: object.last_modified })
        };
        Ok(found.into_iter().filter_map(listed).collect())
    }

    /// Every change starts here, so this also proves that the store refuses to create a file twice.
    fn hold(&self, path: &str) -> Result<Box<dyn Any + Send + Sync>> {
        self.create(path, Bytes::new())?;
        if self.create(path, Bytes::new())? {
            // A failure to tidy up must not hide the cause.
            let _ = self.delete(path);
            return Err(needs_conditional_writes().at(&self.location));
        }
        Ok(Box::new(()))
    }

    fn is_held(&self, _path: &str) -> Result<Option<bool>> {
        Ok(None)
    }
}
